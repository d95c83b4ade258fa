"""Look inside a jar or a folder of classes. No class is initialized, so none of their code runs."""

import re
import zipfile
import zlib
from contextlib import closing
from functools import cache
from pathlib import Path

from conformance.adapters.base import Target
from conformance.adapters.calls.reflection import Reflection, Type, TypeMember
from conformance.adapters.calls.routes import findings
from conformance.adapters.calls.survey import Survey
from conformance.adapters.candidates import Findings, Looking
from conformance.adapters.java import runtime
from conformance.adapters.java.classfile import ClassFile

_LIBRARY_FOLDERS = ("lib", "libs", "dependency")
_LETTERS = {"boolean": "Z", "long": "J"} | {
    name: name[0].upper() for name in ("byte", "char", "double", "float", "int", "short")
}


class _JarSurvey(Survey):
    def __init__(self, types: Reflection, root: Path) -> None:
        super().__init__(types)
        self._root = root
        self._file = cache(self._read)

    def _read(self, owner: Type) -> ClassFile:
        return (
            runtime.class_file(self._root, self.types.own[owner.name]) if owner.name in self.types.own else ClassFile()
        )

    def parameter_names(self, member: TypeMember) -> list[str]:
        stated = super().parameter_names(member)
        wanted = [self._descriptor(self.types.type(item.type).name) for item in member.parameters]
        for (name, descriptors), names in self._file(self.types.type(member.owner)).parameters.items():
            is_named = name == ("<init>" if member.form == "constructor" else member.name)
            if is_named and not any(stated) and [re.sub("[/$]", ".", item) for item in descriptors] == wanted:
                return names
        return stated

    @staticmethod
    def _descriptor(name: str) -> str:
        element = name.rstrip("[]")
        return "[" * name.count("[") + _LETTERS.get(element, f"L{element};")

    def texts(self, owner: Type, method: str) -> list[str]:
        return self._file(owner).texts

    def whole_constants(self, owner: Type) -> dict[str, str]:
        return {name: str(value) for name, value in self._file(owner).constants.items()}


def _attributes(jar: Path) -> dict[str, str]:
    try:
        with zipfile.ZipFile(jar) as archive, archive.open("META-INF/MANIFEST.MF") as stream:
            text = re.sub(r"\r?\n ", "", stream.read(1 << 16).decode("utf-8", "replace"))
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error):
        return {}
    return dict(re.findall(r"(?m)^([\w-]+): ([^\r\n]*)", text))


def discover(path: Path, looking: Looking) -> Findings | None:
    root = runtime.class_root(path)
    if path.is_dir() and not runtime.class_names(root):
        return None
    with closing(runtime.open_host(Target(name=path.name, timeout=looking.timeout))) as host:
        attributes = _attributes(root)
        libraries = [folder for name in _LIBRARY_FOLDERS if any((folder := root.resolve().parent / name).glob("*.jar"))]
        head = {"file": looking.relative(root), "dependencies": [*map(looking.relative, libraries)]}
        types = runtime.load(host, [root, *(jar for folder in libraries for jar in runtime.with_jars(folder))])
        return findings(
            {key: value for key, value in head.items() if value},
            _JarSurvey(types, root).routes(),
            name=attributes.get("Implementation-Title", path.resolve().stem),
            version=attributes.get("Implementation-Version", ""),
        )
