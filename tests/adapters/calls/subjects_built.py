"""The calculators of `subjects/`, each built once: as it is, and with a slip in the constant for crude oil."""

import itertools
import shutil
import subprocess
import zipfile
from pathlib import Path

import yaml

from conformance import Target
from conformance.adapters.registry import resolve
from tests.support import tool

SOURCES = Path(__file__).with_name("subjects")
SLIP = ("613.97226", "631.97226")
EXPORTS = "{ Product, setProduct, ctl, density, factors, pair, shown, Sample, moody }"
HEADS = {
    "assembly": {"adapter": "dotnet", "file": "Oil.dll"},
    "program": {"adapter": "dotnet", "file": "Tool.exe"},
    "jar": {"adapter": "java", "file": "oil.jar"},
    "classes": {"adapter": "java", "file": "classes"},
    "commonjs": {"adapter": "javascript", "file": "common.js"},
    "es": {"adapter": "javascript", "file": "oil.mjs"},
    "script": {"adapter": "javascript", "file": "oil.js", "dependencies": ["physics.js"]},
    "python": {"adapter": "python-module", "file": "oil.py"},
}


class Subjects:
    def __init__(self, home):
        self._home, self._built, self._numbers = home, set(), itertools.count()

    def folder(self, form, wrong=False):
        adapter = HEADS[form]["adapter"]
        folder = self._home / f"{adapter} {'wrong' if wrong else 'right'}"
        if folder not in self._built:
            folder.mkdir(exist_ok=True)
            for source in filter(Path.is_file, SOURCES.iterdir()):
                text = source.read_text(encoding="utf-8")
                (folder / source.name).write_text(text.replace(*SLIP) if wrong else text, encoding="utf-8")
            _BUILDS[adapter](folder)
            self._built.add(folder)
        return folder

    def file(self, form):
        return self.folder(form) / HEADS[form]["file"]

    def manifest(self, form, operations, wrong=False, **keys):
        """A text in place of `operations` is the call of density_at."""
        operations = {"density_at": operations} if isinstance(operations, str) else operations
        content = {**HEADS[form], "standards": ["gost-8.610"], **keys, "operations": operations}
        path = self.folder(form, wrong) / f"manifest{next(self._numbers)}.yaml"
        path.write_text(yaml.safe_dump(content, allow_unicode=True, sort_keys=False, width=500), encoding="utf-8")
        return path

    def adapter(self, form, operations, **keys):
        return resolve(Target(name=str(self.manifest(form, operations, **keys))))[1]()


def _dotnet(folder):
    compiler = [tool("mcs"), "-codepage:utf8", "-warn:0"]
    tool("mono")
    subprocess.run([*compiler, "-target:library", "Physics.cs"], cwd=folder, check=True)
    subprocess.run([*compiler, "-r:Physics.dll", "-doc:Oil.xml", "-out:Oil.dll", "Oil.cs"], cwd=folder, check=True)
    shutil.copyfile(folder / "Oil.dll", folder / "Tool.exe")


def _java(folder):
    quick = ["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC"]
    subprocess.run(
        [tool("javac"), *quick, "-g", "-encoding", "utf8", "-d", "classes", "Oil.java"], cwd=folder, check=True
    )
    with zipfile.ZipFile(folder / "oil.jar", "w") as jar:
        jar.writestr("META-INF/MANIFEST.MF", "Implementation-Version: 2.4\r\n")
        for file in (folder / "classes").rglob("*.class"):
            jar.write(file, file.relative_to(folder / "classes"))


def _javascript(folder):
    tool("node")
    oil, physics = ((folder / name).read_text(encoding="utf-8") for name in ("oil.js", "physics.js"))
    for name, text in {
        "physics.cjs": physics + "exports.cpl = cpl;",
        "common.js": f'const {{ cpl }} = require("./physics.cjs");\n{oil}\nmodule.exports = {EXPORTS};',
        "physics.mjs": "export " + physics,
        "oil.mjs": f'import {{ cpl }} from "./physics.mjs";\n{oil}\nexport {EXPORTS};',
    }.items():
        (folder / name).write_text(text, encoding="utf-8")


_BUILDS = {"dotnet": _dotnet, "java": _java, "javascript": _javascript, "python-module": lambda _: None}
