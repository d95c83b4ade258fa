"""Read all the C of a manifest: its header and types, globals, setup and prototypes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from conformance.adapters.base import Target
from conformance.adapters.binding import Binding
from conformance.adapters.library.binary import builds_of
from conformance.adapters.library.c_types import Names, Variable
from conformance.adapters.library.call import Call
from conformance.adapters.library.header import Header
from conformance.adapters.library.prototype import Prototype, parse_prototype, parse_variable
from conformance.adapters.library.schema import Function, Manifest
from conformance.adapters.library.signature import Signature
from conformance.adapters.manifest import Scope, existing_files
from conformance.errors import WrongValueError, system_reason
from conformance.files.yaml_tree import Node
from conformance.text import Text

T = TypeVar("T")

_UNREADABLE = Text("cannot read {file}: {reason}.", "не удаётся прочитать {file}: {reason}.")
_SETUP_CONSTANTS = Text(
    'a setup function takes constants only. Write "{name} = VALUE".',
    "функция настройки принимает только константы. Напишите «{name} = ЗНАЧЕНИЕ».",
)
_IN_REGISTERS = Text(
    "{symbol} takes its arguments in registers, and a 32-bit library can be called only by cdecl or stdcall.",
    "{symbol} принимает аргументы в регистрах, а 32-разрядную библиотеку можно вызвать только через cdecl или stdcall.",
)
_NO_GLOBAL = Text(
    'the global "{name}" must be a number, a text or a structure, and not constant.',
    "глобальная переменная «{name}» должна быть числом, текстом или структурой и допускать запись.",
)
_IDLE_GLOBAL = Text(
    'the global "{name}" is never set or read. Name it under "inputs", "result" or "constants", or give it a value: '
    '"{name} = 1".',
    "глобальная переменная «{name}» не задаётся и не читается. Укажите её в «inputs», «result» или «constants» либо "
    "задайте значение: «{name} = 1».",
)


class Wiring:
    def __init__(self, target: Target, manifest: Manifest, scope: Scope[Function], library: Path) -> None:
        assert target.manifest is not None
        self._manifest, self._node = manifest, target.manifest
        self._build = next(iter(builds_of(library)), None)
        self._header = Header(self._build)
        self._read_declarations(target)
        self._declared: dict[str, Node] = {}
        """Where each global is."""
        self._constants_used: set[str] = set()
        self.signatures = {key: self._signature(binding) for key, binding in scope.bound.items()}
        """By standard and operation."""
        self.setup = {
            standard: [self._setup(place, binding) for place in range(len(manifest.setup))]
            for (standard, _), binding in scope.bound.items()
        }
        scope.check_constants_used(self._constants_used)
        used = {name for signature in self.signatures.values() for name, _ in signature.plan["globals"]}
        for name, node in self._declared.items():
            if name not in used:
                raise node.error(_IDLE_GLOBAL.format(name=name))

    def calls(self) -> dict[str, dict[str, Any]]:
        """The worker's plans, by standard and then by operation."""
        calls: dict[str, dict[str, Any]] = {}
        for (standard, op), signature in self.signatures.items():
            calls.setdefault(standard, {})[op] = signature.plan
        return calls

    def _read_declarations(self, target: Target) -> None:
        node = self._node.at("header")
        try:
            for path in existing_files(target, node, [self._manifest.header] if self._manifest.header else []):
                self._header.read_file(path)
            for place, source in enumerate(self._manifest.types):
                node = self._node.at("types", place)
                # A header has much that no call needs; what stands in the manifest is all meant.
                self._header.problems.clear()
                self._header.read_text(source)
                if self._header.problems:
                    raise WrongValueError(self._header.problems[0])
        except OSError as error:
            raise node.error(_UNREADABLE.format(file=self._manifest.header, reason=system_reason(error))) from None
        except WrongValueError as error:
            raise node.error(error.text) from None

    def _parsed(self, parse: Callable[[str, Names], T], typed: str, node: Node) -> T:
        try:
            return parse(self._header.expand(typed), self._header.names)
        except WrongValueError as error:
            raise node.error(error.text) from None

    def _prototype(self, typed: str, node: Node) -> Prototype:
        prototype = self._parsed(parse_prototype, typed, node)
        if prototype.in_registers and self._build and self._build.processor == "x86":
            raise node.error(_IN_REGISTERS.format(symbol=prototype.symbol))
        return prototype

    def _globals(self, declarations: list[str], home: Node) -> dict[str, Variable]:
        found = {}
        for place, typed in enumerate(declarations):
            node = home.at("globals", place)
            item = self._parsed(parse_variable, typed.strip().removesuffix(";"), node)
            kind = item.type
            if not item.is_text and (kind.pointers or item.length or kind.readonly or kind.base in ("void", "opaque")):
                raise node.error(_NO_GLOBAL.format(name=item.name))
            found[item.name], self._declared[item.name] = item, node
        return found

    def _signature(self, binding: Binding[Function]) -> Signature:
        prototype = self._prototype(binding.entry.function, binding.node.at("function"))
        exported = self._globals(self._manifest.globals, self._node) | self._globals(
            binding.entry.globals, binding.node
        )
        signature = Signature(binding, self._manifest, prototype, exported.values(), self._header.names)
        self._constants_used |= signature.call.constants_used
        return signature

    def _setup(self, place: int, binding: Binding[Function]) -> dict[str, Any]:
        node = self._node.at("setup", place)
        call = Call(self._prototype(self._manifest.setup[place], node), (), self._header.names, node)
        call.give_constants_by_name(binding.constants)
        call.find_status(None, node)
        for idle in call.idle():
            raise node.error(_SETUP_CONSTANTS.format(name=idle.key))
        self._constants_used |= call.constants_used
        return call.plan(self._manifest.ok, self._manifest.errors)
