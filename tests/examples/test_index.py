from tests.support import EXAMPLES


def test_the_index_links_every_example():
    index = (EXAMPLES / "README.md").read_text(encoding="utf-8")
    names = [path.name for path in EXAMPLES.iterdir() if path.name[0] not in "._" and path.name != "README.md"]
    assert [name for name in names if f"]({name})" not in index and f"]({name}/" not in index] == []
