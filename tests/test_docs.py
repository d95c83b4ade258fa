"""The docs' commands and examples run, print what the docs show, and their links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, tool

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/**/*.md")])
EACH_PAGE = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
BLOCK = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")


def runnable(page):
    return [block for block in BLOCK.findall(page.read_text(encoding="utf-8")) if block[0] in ("console", "python")]


def run(command, expected_status=0, **options):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", env=environment, **options
    )
    assert done.returncode == expected_status, f"{command}\n{done.stdout}"
    return done.stdout


def run_console(block, folder):
    """Returns the folder in which the commands leave the shell."""
    for entry in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
        command, *shown = entry.splitlines()
        if command.startswith("cd "):
            folder /= command.split()[1]
            continue
        status = re.search(r"# exit (\d)", command)
        output = run([tool("bash"), "-c", command], int(status[1]) if status else 0, cwd=folder, input="")
        words = " ".join(output.split())
        for line in shown:
            for part in re.split(r"\.\.\.|…", line):
                assert " ".join(part.split()) in words, f"{command}\n{output}"
    return folder


@pytest.mark.skipif(sys.platform == "win32", reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize("page", [*filter(runnable, PAGES)], ids=lambda page: page.relative_to(ROOT).as_posix())
def test_commands_and_examples(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    folder = tmp_path
    for language, block in runnable(page):
        if language == "console":
            folder = run_console(block, folder)
        elif not block.startswith(">>>"):
            run([sys.executable, "-c", block], cwd=folder)
    sessions = [block for language, block in runnable(page) if language == "python" and block.startswith(">>>")]
    if sessions:
        (folder / "session.txt").write_text("\n".join(sessions), encoding="utf-8")
        run([sys.executable, "-m", "doctest", "session.txt"], cwd=folder)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)$", BLOCK.sub("", page.read_text(encoding="utf-8")))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@EACH_PAGE
def test_links(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", BLOCK.sub("", page.read_text(encoding="utf-8"))):
        if not link.startswith("http"):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in readme] == []
