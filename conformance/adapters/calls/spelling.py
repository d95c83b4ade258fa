"""Find a slip in a field's name, in a language that does not declare its fields."""

import re
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path

_BYTES_READ = 1 << 23


def misspelt(name: str, named: Sequence[Path], loaded: Callable[[], Iterable[object]]) -> str | None:
    """A word of the `named` files that is close to the name, if no file of the code has the name itself."""
    sources = list(map(_content, named))
    # A source may be in any encoding, and only ASCII is the same in all.
    if not name.isascii() or not name.isidentifier():
        return None
    word = re.compile(rb"\b%s\b" % name.encode("ascii"))
    if any(map(word.search, sources)) or any(
        word.search(_content(file)) for file in loaded() if isinstance(file, Path)
    ):
        return None
    words = {found.decode("ascii") for source in sources for found in re.findall(rb"[A-Za-z_]\w*", source)}
    by_folded = {each.lower(): each for each in sorted(words)}
    return next((by_folded[close] for close in get_close_matches(name.lower(), by_folded, n=1, cutoff=0.75)), None)


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(_BYTES_READ)
    except OSError:
        return b""
