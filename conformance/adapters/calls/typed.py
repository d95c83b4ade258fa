"""The adapter of a runtime with declared types: .NET or Java."""

from abc import abstractmethod

from conformance.adapters.calls.adapter import RAN_ON, CallAdapter, M, Passing, blamed_on
from conformance.adapters.calls.compiler import Compiler
from conformance.adapters.calls.conversions import Operand
from conformance.adapters.calls.host import Host
from conformance.adapters.calls.reflection import Reflection


class TypedAdapter(CallAdapter[M]):
    @abstractmethod
    def open_host(self) -> Host:
        """Not yet started."""

    @abstractmethod
    def load(self, host: Host) -> Reflection:
        """Load the code into a host that has just started."""

    def start(self) -> None:
        with blamed_on(self.node.at("runtime" if self.manifest.runtime else "file")):
            self.worker = host = self.open_host()
            host.prepare = lambda: self._prepare(host)
            host.start()

    def _prepare(self, host: Host) -> None:
        with blamed_on(self.node.at("file")):
            types = self.load(host)
        passing = Passing(notes=[RAN_ON.format(runtime=host.runtime)])
        variables: dict[str, Operand] = {}
        for program in self.programs.setup:
            with blamed_on(program.node):
                compiled = Compiler(types, (), variables).compile(program.statements, has_result=False)
                host.do("run", *compiled.steps)
            variables = compiled.variables
        for key, program in self.programs.calls.items():
            inputs = self.scope.bound[key].operation.input_names
            with blamed_on(program.node):
                compiled = Compiler(types, inputs, variables).compile(program.statements, has_result=True)
            host.do("define", "/".join(key), len(inputs), *compiled.steps)
            passing.narrowed[key] = compiled.narrowed
            passing.notes += compiled.notes
        self.passing = passing
