"""The types and members of a .NET or Java host, as the host describes them."""

from collections.abc import Iterable
from functools import cache
from itertools import zip_longest
from typing import Literal

import msgspec
from msgspec import Struct

from conformance.adapters.calls.host import Host
from conformance.adapters.calls.tree import Mode
from conformance.errors import WrongValueError
from conformance.text import Text

Kind = Literal[
    "double", "float", "decimal", "int", "integer", "boolean", "text", "char", "enum", "array", "void", "any", "other"
]
"""`integer` is any whole type but `int`; `any` holds a value of every type."""
WHOLE: tuple[Kind, ...] = ("int", "integer")
NUMERIC: tuple[Kind, ...] = ("double", "float", "decimal", *WHOLE)

_SEVERAL_TYPES = Text(
    'several types are called "{name}". Write one of: {names}.', "имя «{name}» носят несколько типов. Укажите: {names}."
)


class Type(Struct, frozen=True):
    handle: int
    name: str
    kind: Kind
    element: int | None
    """Of an array, or of a nullable value."""
    boxed: bool
    by_value: bool
    abstract: bool
    public: bool
    bases: tuple[int, ...]


class Parameter(Struct, frozen=True):
    name: str
    type: int
    mode: Mode = ""
    default: str | None = None


class TypeMember(Struct, frozen=True):
    handle: int
    name: str
    form: Literal["field", "method", "accessor", "constructor", "broken"]
    """An accessor is a .NET property's get_X or set_X. A broken member needs a type that cannot be loaded."""
    owner: int
    type: int = -1
    static: bool = False
    public: bool = False
    fixed: bool = False
    value: str | None = None
    """A constant's; or why the member is broken."""
    parameters: tuple[Parameter, ...] = ()
    items: tuple[str, ...] = ()
    """The names in a returned tuple."""

    @property
    def shown_name(self) -> str:
        return self.name[4:] if self.form == "accessor" and self.name[3:4] == "_" else self.name


class Reflection:
    """`own` are the runtime's names of the user's types, and `aliases` those of `double` and its like."""

    def __init__(self, host: Host, own: Iterable[str], aliases: dict[str, str]) -> None:
        self.host = host
        self.own = {name.replace("+", ".").replace("$", "."): name for name in sorted(own)}
        """By the name that a call uses."""
        self.aliases = aliases
        self.type = cache(self._type)
        self.members = cache(self._members)
        self.find = cache(self._find)

    def _type(self, handle: int) -> Type:
        return msgspec.convert(self.host.do("type", handle) | {"handle": handle}, Type)

    def _members(self, owner: Type) -> list[TypeMember]:
        """Also the inherited ones, unless they are overridden or hidden."""
        visible: dict[object, TypeMember] = {}
        for member in msgspec.convert(self.host.do("members", owner.handle), list[TypeMember]):
            signature = [(item.type, bool(item.mode)) for item in member.parameters]
            visible.setdefault((member.name, member.form == "field", *signature), member)
        return list(visible.values())

    def _find(self, name: str) -> Type | None:
        """By its full name; or, among the user's types, by the end of it."""
        matches = [name] if name in self.own else [full for full in self.own if full.endswith("." + name)]
        if len(matches) > 1:
            raise WrongValueError(_SEVERAL_TYPES.format(name=name, names=", ".join(matches[:10])))
        known = self.own[matches[0]] if matches else self.aliases.get(name, name if "." in name else None)
        handle = None if known is None else self.host.do("find", known)
        return None if handle is None else self.type(handle)

    def builtin(self, name: str) -> Type:
        return self.type(self.host.do("find", self.aliases[name]))

    def array_of(self, element: Type) -> Type:
        return self.type(self.host.do("arrays", element.handle))

    def constants(self, enum: Type) -> list[TypeMember]:
        members = self.members(enum)
        return [item for item in members if item.form == "field" and item.static and item.type == item.owner]

    def type_name(self, handle: int) -> str:
        name = self.type(handle).name
        alias = next((short for short, full in self.aliases.items() if full == name), None)
        return alias or name.rpartition(".")[2]

    def signature(self, member: TypeMember, names: Iterable[str] = ()) -> str:
        named = zip_longest(member.parameters, names)
        parameters = (" ".join(filter(None, [p.mode, self.type_name(p.type), name or p.name])) for p, name in named)
        owner = self.type(member.owner).name
        return (
            f"{'new ' + owner if member.form == 'constructor' else owner + '.' + member.name}({', '.join(parameters)})"
        )
