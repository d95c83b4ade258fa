"""A JavaScript module or browser script, called in a child process."""

import os
from pathlib import Path

from conformance.adapters.base import Target
from conformance.adapters.calls.adapter import RAN_ON, CallAdapter, blamed_on
from conformance.adapters.calls.host import Host, installed
from conformance.adapters.calls.program import Dialect
from conformance.adapters.calls.schema import CodeManifest
from conformance.adapters.manifest import existing_files
from conformance.errors import CalculatorError
from conformance.text import Text

_NO_NODE = Text(
    "{file} needs Node.js 18 or later, which was not found. Install it from https://nodejs.org, or give the path of "
    '"node" under "runtime".',
    "для {file} нужна среда Node.js 18 или новее, но она не найдена. Установите её с https://nodejs.org или укажите "
    "путь к «node» в «runtime».",
)


class Manifest(CodeManifest, kw_only=True):
    """A JavaScript module, or a browser script."""


def open_host(target: Target, runtime: str | None = None) -> Host:
    programs = os.environ.get("PROGRAMFILES")
    node = (
        runtime or installed("node") or installed("nodejs") or installed("node", programs and Path(programs, "nodejs"))
    )
    if not node:
        raise CalculatorError(_NO_NODE.format(file=target.name))
    return Host(target, "Node.js", lambda _: [node, str(Path(__file__).with_name("host.cjs"))])


class JavaScriptAdapter(CallAdapter[Manifest]):
    schema = Manifest
    dialect = Dialect("module.product = product", casts=("double", "string"))

    def start(self) -> None:
        self.files = (
            *existing_files(self.target, self.node.at("file"), [self.manifest.file]),
            *existing_files(self.target, self.node.at("dependencies"), self.manifest.dependencies),
        )
        with blamed_on(self.node.at("file")):
            self.worker = host = open_host(self.target_for(self.files[0]), self.runtime_program())
            host.prepare = lambda: self._prepare(host)
            host.start()
        self.refuse_misspelt_fields()
        self.passing.notes = [RAN_ON.format(runtime=host.runtime)]

    def _prepare(self, host: Host) -> None:
        host.do("load", *(str(file.resolve()) for file in self.files))
        plain = self.plain_programs()
        for program, statements in zip(self.programs.setup, plain["setup"], strict=True):
            with blamed_on(program.node):
                host.do("run", statements)
        for standard, op, inputs, statements in plain["calls"]:
            with blamed_on(self.programs.calls[standard, op].node):
                host.do("define", f"{standard}/{op}", inputs, statements)
