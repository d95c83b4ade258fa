"""oilcert's wheel, and the Windows wheels of all that it needs, at the pinned versions."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from email import message_from_bytes
from email.message import Message
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from bundle import BuildError, Files
from bundle.archives import unpack
from bundle.download import download

_LICENCE = re.compile(r"(^|/)(licenses/|(licen[cs]e|copying|notice)[^/]*$)", re.IGNORECASE)
_DATA = re.compile(r"[^/]+\.data/(?P<kind>[^/]+)/(?P<path>.+)")


@dataclass(frozen=True)
class Wheel:
    members: Files

    @cached_property
    def metadata(self) -> Message:
        [name] = [name for name in self.members if re.fullmatch(r"[^/]+\.dist-info/METADATA", name)]
        return message_from_bytes(self.members[name])

    @property
    def name(self) -> str:
        return canonicalize_name(self.metadata["Name"])

    @property
    def version(self) -> str:
        return str(self.metadata["Version"])

    def installed(self) -> Files:
        """What goes into site-packages. Scripts, headers and manual pages have no use here."""
        files = {}
        for name, content in self.members.items():
            data = _DATA.fullmatch(name)
            if not data or data["kind"] in ("purelib", "platlib"):
                files[data["path"] if data else name] = content
        return files

    def licence_files(self) -> Files:
        """By a path that is short, and distinct within the wheel."""
        found = [name for name in self.members if _LICENCE.search(name) and not name.endswith((".py", ".pyi"))]
        return {name.split("/", 1)[-1].removeprefix("licenses/"): self.members[name] for name in found}

    def licence_name(self) -> str:
        classifiers = [line for line in self.metadata.get_all("Classifier", []) if line.startswith("License ::")]
        named = self.metadata["License-Expression"] or ", ".join(line.split(" :: ")[-1] for line in classifiers)
        return str(named or self.metadata["License"] or "see its files").splitlines()[0]

    def needs(self, extra: str, python: str) -> Iterator[Requirement]:
        """On Windows. pip would read the markers for the system that it runs on."""
        windows = {
            "extra": extra,
            "os_name": "nt",
            "sys_platform": "win32",
            "platform_system": "Windows",
            "platform_machine": "AMD64",
            "implementation_name": "cpython",
            "platform_python_implementation": "CPython",
            "python_version": python,
            "python_full_version": f"{python}.0",
        }
        for requirement in map(Requirement, self.metadata.get_all("Requires-Dist", [])):
            if requirement.marker is None or requirement.marker.evaluate(windows):
                yield requirement


def own_wheel(project: Path) -> Wheel:
    from hatchling.builders.wheel import WheelBuilder

    with TemporaryDirectory() as folder:
        [built] = WheelBuilder(str(project)).build(directory=folder, versions=["standard"])
        return Wheel(unpack(Path(built).read_bytes()))


def read_pins(constraints: Path) -> dict[str, str]:
    lines = (line.partition("#")[0].strip() for line in constraints.read_text(encoding="utf-8").splitlines())
    return {canonicalize_name(name): version for name, version in (line.split("==") for line in lines if line)}


def windows_wheels(requirements: list[str], python: str) -> list[Wheel]:
    files = download(requirements, "--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:")
    return [Wheel(unpack(content)) for content in files.values()]


def with_dependencies(
    root: Wheel,
    extra: str,
    pins: dict[str, str],
    python: str,
    fetch: Callable[[list[str], str], list[Wheel]] = windows_wheels,
) -> list[Wheel]:
    wheels = {root.name: root}
    followed: set[tuple[str, str]] = set()
    wanted = {(root.name, ""), (root.name, extra)}
    while waiting := wanted - followed:
        if absent := sorted({name for name, _ in waiting} - wheels.keys()):
            wheels |= {wheel.name: wheel for wheel in fetch([f"{name}=={pins[name]}" for name in absent], python)}
        for name, its_extra in waiting:
            for requirement in wheels[name].needs(its_extra, python):
                needed = canonicalize_name(requirement.name)
                pin = root.version if needed == root.name else pins.get(needed)
                if pin is None or not requirement.specifier.contains(pin, prereleases=True):
                    raise BuildError(f"On Windows {name} needs {requirement}. Pin such a version in constraints.txt.")
                wanted |= {(needed, each) for each in ("", *requirement.extras)}
        followed |= waiting
    return [wheels[name] for name in sorted(wheels)]
