"""A .NET assembly, called in a child process."""

from typing import Literal

from conformance.adapters.calls.adapter import blamed_on
from conformance.adapters.calls.host import Host
from conformance.adapters.calls.program import Dialect
from conformance.adapters.calls.reflection import Reflection
from conformance.adapters.calls.schema import CodeManifest
from conformance.adapters.calls.typed import TypedAdapter
from conformance.adapters.dotnet import runtime
from conformance.adapters.dotnet.assembly import read_assembly
from conformance.adapters.manifest import existing_files
from conformance.errors import CalculatorError
from conformance.text import Text

_NO_ASSEMBLY = Text(
    '{file} is no .NET assembly. A native library takes "adapter: library"; a program published as a single file must '
    "be published as several.",
    "{file} — не сборка .NET. Для обычной библиотеки нужен «adapter: library»; программу, опубликованную одним файлом, "
    "опубликуйте обычным способом.",
)


class Manifest(CodeManifest, kw_only=True):
    """A .NET assembly."""

    bits: Literal[32, 64] | None = None
    """On Windows: 32 for an assembly for any processor that calls a 32-bit library."""


class DotnetAdapter(TypedAdapter[Manifest]):
    schema = Manifest
    dialect = Dialect("Oil.Settings.Product = product", references=True, keywords=True)

    def open_host(self) -> Host:
        (file,) = existing_files(self.target, self.node.at("file"), [self.manifest.file])
        others = existing_files(self.target, self.node.at("dependencies"), self.manifest.dependencies)
        with blamed_on(self.node.at("file")):
            if (assembly := read_assembly(file)) is None:
                raise CalculatorError(_NO_ASSEMBLY.format(file=file.name))
        self.files = (assembly.path, *others)
        self._assemblies = [assembly.path, *filter(read_assembly, others)]
        is_framework = (self.manifest.runtime or "").casefold() == runtime.FRAMEWORK
        program = runtime.FRAMEWORK if is_framework else self.runtime_program()
        return runtime.open_host(self.target_for(file), assembly, program, self.manifest.bits)

    def load(self, host: Host) -> Reflection:
        return runtime.load(host, self._assemblies)[0]
