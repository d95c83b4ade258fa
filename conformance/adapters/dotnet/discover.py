"""Look inside a .NET assembly. The runtime reads its metadata, and none of its code runs."""

from contextlib import closing
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from conformance.adapters.base import Target
from conformance.adapters.calls.reflection import Reflection, Type, TypeMember
from conformance.adapters.calls.routes import findings
from conformance.adapters.calls.survey import Survey
from conformance.adapters.candidates import Findings, Looking
from conformance.adapters.dotnet import runtime
from conformance.adapters.dotnet.assembly import read_assembly
from conformance.text import Text

_MAX_DOCUMENTATION = 1 << 24
_RUNS_ON_LOADING = Text(
    "{file} holds machine code, part of which runs when it is loaded. Loading it now.",
    "В {file} есть машинный код, часть которого выполняется при загрузке. Файл загружается.",
)
_SOME_TYPES = Text(
    "Some types could not be loaded ({error}). Put the assemblies that it needs beside it.",
    "Часть типов загрузить не удалось ({error}). Поместите рядом с файлом сборки, которые ему нужны.",
)


class _AssemblySurvey(Survey):
    def __init__(self, types: Reflection, documentation: dict[str, ElementTree.Element]) -> None:
        super().__init__(types)
        self._documentation = documentation
        self._overloads: dict[str, list[str]] = {}
        for key in documentation:
            self._overloads.setdefault(key.partition("(")[0], []).append(key)
        self._strings = cache(lambda owner: types.host.do("texts", owner.handle))

    def texts(self, owner: Type, method: str) -> list[str]:
        by_method: dict[str, list[str]] = self._strings(owner)
        return [*by_method.get(method, ()), *(text for texts in by_method.values() for text in texts)]

    def about(self, member: TypeMember, parameter: str = "") -> str:
        """From the XML file that the compiler writes beside the assembly."""
        types = [self.types.type(item.type).name + "@" * bool(item.mode) for item in member.parameters]
        owner = self.types.type(member.owner).name
        if member.form in ("field", "accessor"):
            return self._words(f"{'F' if member.form == 'field' else 'P'}:{owner}.{member.shown_name}")
        key = f"M:{owner}.{member.name.replace('.', '#')}"
        whole = f"{key}({','.join(types)})" if types else key
        if whole not in self._documentation:
            # The file spells nullable and generic types in its own way.
            names = [item.name for item in member.parameters]
            alike = [each for each in self._overloads.get(key, ()) if "{" in each and self._names(each) in ([], names)]
            whole = alike[0] if len(alike) == 1 else whole
        return self._words(whole, parameter)

    def _names(self, key: str) -> list[str]:
        return [part.get("name", "") for part in self._documentation[key].iter("param")]

    def about_type(self, owner: Type) -> str:
        return self._words(f"T:{owner.name}")

    def _words(self, key: str, parameter: str = "") -> str:
        parts = [
            part
            for part in self._documentation.get(key, ())
            if (part.get("name") == parameter if parameter else part.tag in ("summary", "returns", "value"))
        ]
        return "\n".join(" ".join(["Returns"] * (p.tag == "returns") + "".join(p.itertext()).split()) for p in parts)


def _documentation(path: Path) -> dict[str, ElementTree.Element]:
    try:
        if path.stat().st_size > _MAX_DOCUMENTATION:
            return {}
        return {entry.get("name", ""): entry for entry in ElementTree.parse(path).iter("member")}
    except (OSError, ValueError, LookupError, ElementTree.ParseError):
        return {}


def discover(path: Path, looking: Looking) -> Findings | None:
    if (assembly := read_assembly(path)) is None:
        return None
    with closing(runtime.open_host(Target(name=path.name, timeout=looking.timeout), assembly)) as host:
        if assembly.has_native_code:
            looking.announce(_RUNS_ON_LOADING.format(file=path.name))
        types, found = runtime.load(host, [assembly.path])
        return findings(
            {"file": looking.relative(assembly.path)},
            _AssemblySurvey(types, _documentation(assembly.path.with_suffix(".xml"))).routes(),
            name=found["name"],
            version="" if found["version"] == "0.0.0.0" else found["version"],
            notes=[_SOME_TYPES.format(error=found["trouble"])] if found["trouble"] else [],
        )
