"""The docs' commands and examples run, print what the docs show, and their links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import pytest

from conformance.text import Terminal
from tests.support import ROOT, oilcert, tool
from tests.tracing import untraced

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/**/*.md")])
EACH_PAGE = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
BLOCK = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")
NEEDS_NO_SHELL = re.compile(r"oilcert( [\w\s./=,:-]+)(#.*)?")


def runnable(page):
    return [block for block in BLOCK.findall(page.read_text(encoding="utf-8")) if block[0] in ("console", "python")]


def run(command, expected_status=0, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", **options)
    assert done.returncode == expected_status, f"{command}\n{done.stdout}"
    return done.stdout


@untraced
def run_here(arguments, expected_status, folder):
    """A new process would spend longer on its imports and fixtures than on most commands."""
    Terminal.chosen = None
    with chdir(folder):
        done = oilcert(*shlex.split(arguments), input="")
    assert done.exit_code == expected_status, f"oilcert{arguments}\n{done.output}"
    return done.output


def run_console(block, folder, in_shell):
    """Returns the folder in which the commands leave the shell."""
    for entry in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
        command, *shown = entry.splitlines()
        if command.startswith("cd "):
            folder /= command.split()[1]
            continue
        status = int(noted[1]) if (noted := re.search(r"# exit (\d)", command)) else 0
        if not in_shell and (plain := NEEDS_NO_SHELL.fullmatch(command)):
            output = run_here(plain[1], status, folder)
        else:
            output = run([tool("bash"), "-c", command], status, cwd=folder, input="")
        words = " ".join(output.split())
        for line in shown:
            for part in re.split(r"\.\.\.|…", line):
                assert " ".join(part.split()) in words, f"{command}\n{output}"
    return folder


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize("page", [*filter(runnable, PAGES)], ids=lambda page: page.relative_to(ROOT).as_posix())
def test_commands_and_examples(page, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    folder = tmp_path
    for language, block in runnable(page):
        if language == "console":
            folder = run_console(block, folder, in_shell=page == ROOT / "README.md")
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
