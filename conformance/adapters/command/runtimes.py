"""The runtimes that a command may start: how each is known, where its own files lie, and how it tells its modules."""

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import urlsplit

from conformance.adapters.process.loaded import is_binary

_HOOKS = Path(__file__).parent / "hooks"
_RUNTIMES = {
    "java": r"javaw?",
    "node": r"node(js)?",
    "python": r"(python|pypy)[\d.]*w?t?",
    "mapped": r"dotnet|mono(-sgen|32|64)?|wine(64)?(-preloader)?|wineserver(32|64)?",
    "launcher": r"(ba|da|z|k)?sh|cmd|conhost|env|py|uv|np[mx]|nice|stdbuf|timeout",
    "closed": r"(perl|ruby|php|lua|tclsh)[\d.]*|luajit|pwsh|powershell|[cw]script|r|rscript|julia|deno|bun|octave.*"
    r"|docker|podman|ssh|wsl",
}
_CLASS_SOURCE = re.compile(r"^(\S+) source: (?:jar:)?(file:[^!\r\n]+|(?:/|[A-Za-z]:\\)[^\r\n]+)", re.MULTILINE)


def runtime_of(program: str) -> str | None:
    """A key of `_RUNTIMES`: "mapped" holds all its code in mapped files, and "closed" tells nothing of it."""
    name = re.split(r"[/\\]", program)[-1].lower().removesuffix(".exe")
    return next((runtime for runtime, pattern in _RUNTIMES.items() if re.fullmatch(pattern, name)), None)


def homes_of(program: Path) -> list[Path]:
    """A runtime's own files and folders. Its prefix may be shared with other software, as /usr/local is."""
    folder, prefix = program.parent, program.parent.parent
    match runtime_of(program.name):
        case "java":
            return [program, prefix] if (prefix / "release").is_file() else [program, folder, *prefix.glob("lib/*j*")]
        case "node":
            tools = [home / "node_modules" / name for home in (folder, prefix / "lib") for name in ("npm", "corepack")]
            return [program, *tools, prefix / "share" / "nodejs"]
        case "python":
            return [program, folder / "DLLs", folder / "Lib", *folder.glob("*.pyd"), *prefix.glob("lib/python3*")]
    return [program]


def watched(command: Sequence[str], lists: Path) -> tuple[list[str], dict[str, str] | None]:
    """The command and its environment, such that the runtime lists what it loads in the folder `lists`."""
    program, *arguments = command
    runtime = runtime_of(program)
    if runtime == "java":
        # Java 8 has no such log. JAVA_TOOL_OPTIONS would reach it through a launcher, but makes it print a line.
        log = f'-Xlog:class+load:file="{lists / "%p.java"}":none:filecount=0'
        return [program, "-XX:+IgnoreUnrecognizedVMOptions", log, *arguments], None
    may_launch = runtime in ("launcher", "node", "python") or not is_binary(Path(program))
    is_restricted = any("-permission" in word for word in arguments)
    return list(command), with_hooks(lists, node=not is_restricted) if may_launch else None


def with_hooks(lists: Path, node: bool = True) -> dict[str, str]:
    """The environment in which Python and Node.js, whoever starts them, list what they load in the folder `lists`."""
    # A copy, so that nothing is cached in oilcert's own folder.
    (lists / "python").mkdir(exist_ok=True)
    shutil.copyfile(_HOOKS / "sitecustomize.py", lists / "python" / "sitecustomize.py")
    paths = filter(None, [str(lists / "python"), os.environ.get("PYTHONPATH")])
    variables = {"OILCERT_LOADED": str(lists), "PYTHONPATH": os.pathsep.join(paths)}
    if node:
        hook = (_HOOKS / "node.cjs").as_posix().replace('"', '\\"')
        variables["NODE_OPTIONS"] = f'--require "{hook}" {os.environ.get("NODE_OPTIONS", "")}'
    return os.environ | variables


def logged_classes(log: str) -> Iterator[Path]:
    """The jars and class files in Java's log of loaded classes."""
    from urllib.request import url2pathname

    for name, source in _CLASS_SOURCE.findall(log):
        url = urlsplit(source)
        path = Path(url2pathname(url.path) if url.scheme == "file" else source)
        yield path / (name.replace(".", "/") + ".class") if path.is_dir() else path


def class_path(arguments: Sequence[str], variable: str | None, folder: Path) -> list[Path]:
    """The jars and class folders from which a Java process with these arguments, started in `folder`, may load."""
    entries = variable or "."
    for option, value in zip(arguments, [*arguments[1:], ""], strict=True):
        if option == "-jar":
            return [folder / value]
        if option in ("-cp", "-classpath", "--class-path", "-p", "--module-path"):
            entries = value
    return [folder / entry for entry in entries.split(os.pathsep)]
