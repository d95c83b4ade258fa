"""The same code by manifest and on the wire protocol, in each of the four languages that is installed.

The wire's side is what `oilcert init` writes, with one call filled in.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCES = Path(__file__).with_name("subjects")
OP = "density_to_15"
SCOPE = ("--standard", "gost-8.602", "--op", OP)

PYTHON_ON_THE_WIRE = """
import json, sys
from subject import density_to_15
print(json.dumps({"id": json.loads(input())["id"], "supports": {"gost-8.602": ["density_to_15"]}}), flush=True)
for line in sys.stdin:
    case = json.loads(line)
    try:
        answer = {"value": density_to_15(case["rho"], case["t"], case["p"])}
    except Exception as error:
        answer = {"error": str(error)}
    print(json.dumps({"id": case["id"], **answer}), flush=True)
"""


def _manifest(adapter: str, file: str, function: str) -> list[str]:
    text = f"adapter: {adapter}\nfile: {file}\nstandards: [gost-8.602]\noperations:\n  {OP}: {function}(rho, t, p)\n"
    Path(f"{adapter}.yaml").write_text(text, encoding="utf-8")
    return [f"{adapter}.yaml"]


def _wire(kind: str, function: str, header: str = "") -> str:
    """The template's source file, filled in."""
    subprocess.run([sys.executable, "-m", "conformance", "init", kind, kind, *SCOPE], check=True, capture_output=True)
    [source] = [file for file in Path(kind).rglob("*") if file.suffix in (".cs", ".java", ".mjs")]
    text = re.sub(r'throw new \w+\("[^"]*"\);', f"return {function}(rho, t, p);", source.read_text(encoding="utf-8"))
    Path(source.name).write_text(header + text, encoding="utf-8")
    return source.name


def pairs() -> Iterator[tuple[str, list[str], list[str]]]:
    """Builds in the current folder. Each language, with the arguments of `oilcert run` by manifest and on the wire."""
    for source in SOURCES.iterdir():
        shutil.copyfile(source, source.name)
    if shutil.which("mcs") and shutil.which("mono"):
        subprocess.run(["mcs", "-optimize", "-target:library", "Subject.cs"], check=True)
        subprocess.run(["mcs", "-optimize", "-r:Subject.dll", _wire("csharp", "Subject.To15")], check=True)
        yield "C#", _manifest("dotnet", "Subject.dll", "Subject.To15"), ["--", "mono", "OilcertAdapter.exe"]
    if shutil.which("javac"):
        subprocess.run(["javac", "-d", "classes", "Subject.java", _wire("java", "Subject.to15")], check=True)
        yield "Java", _manifest("java", "classes", "Subject.to15"), ["--", "java", "-cp", "classes", "OilcertAdapter"]
    if shutil.which("node"):
        adapter = _wire("javascript", "to15", 'import { to15 } from "./subject.mjs";\n')
        yield "JavaScript", _manifest("javascript", "subject.mjs", "to15"), ["--", "node", adapter]
    Path("wire.py").write_text(PYTHON_ON_THE_WIRE, encoding="utf-8")
    yield "Python", _manifest("python-module", "subject.py", OP), ["--", sys.executable, "wire.py"]
