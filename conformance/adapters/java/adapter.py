"""A jar or a folder of classes, called in a child process."""

from pathlib import Path

from conformance.adapters.calls.host import Host
from conformance.adapters.calls.program import Dialect
from conformance.adapters.calls.reflection import Reflection
from conformance.adapters.calls.schema import CodeManifest
from conformance.adapters.calls.typed import TypedAdapter
from conformance.adapters.java import runtime


class Manifest(CodeManifest, kw_only=True):
    """A jar, or a folder of classes."""


class JavaAdapter(TypedAdapter[Manifest]):
    schema = Manifest
    dialect = Dialect("oil.Settings.product = product")

    def open_host(self) -> Host:
        named = self.named_paths()
        self.files = tuple(filter(Path.is_file, named))
        self._roots = [runtime.class_root(named[0]), *(root for path in named[1:] for root in runtime.with_jars(path))]
        return runtime.open_host(self.target_for(named[0]), self.runtime_program())

    def load(self, host: Host) -> Reflection:
        return runtime.load(host, self._roots)
