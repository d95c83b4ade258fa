"""For discovery: the routes through the types of a .NET or Java host. None of their code runs."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from conformance.adapters.calls.host import HostError
from conformance.adapters.calls.reflection import NUMERIC, WHOLE, Parameter, Reflection, Type, TypeMember
from conformance.adapters.calls.routes import (
    COMPUTES,
    NOT_PUBLIC,
    REACHES_OUT,
    SWITCH,
    Made,
    Output,
    Place,
    Route,
    word_choices,
)
from conformance.adapters.candidates import Choice, LeftOut, Slot, SlotType
from conformance.adapters.labels import read_label
from conformance.text import Text

MAX_TYPES = 3000
_CONSTRUCTORS_TRIED = 3
_SLOT_TYPES: dict[str, SlotType] = {
    **dict.fromkeys(NUMERIC, "number"),
    **dict.fromkeys(WHOLE, "integer"),
    "boolean": "boolean",
    "text": "text",
    "char": "text",
    "enum": "enum",
}
_OPTIONALS = {"java.util.Optional": ".get()", "java.util.OptionalDouble": ".getAsDouble()"}
_OF_EVERY_OBJECT = re.compile(r"(?i)equals|(get)?hashcode|tostring|compareto|values|valueof|deconstruct|component\d+")
_CONNECTION = re.compile(
    r"(?i)System\.(IO\.Ports|Net)\.|java\.(net|sql)\.|.*(SerialPort|Modbus(Client|Master)|(Sql|Db)Connection)"
)
_OTHER_ARGUMENT = Text(
    "it takes something other than numbers and switches", "принимает не только числа и переключатели"
)
_NO_OBJECT = Text("its object cannot be made from numbers", "её объект нельзя создать из чисел")


class Survey:
    """A kind adds what its reflection does not tell."""

    def __init__(self, types: Reflection) -> None:
        self.types = types
        self._makers = cache(self._ways_to_make)
        self._shared: tuple[Made, ...] = ()
        self._hidden = False

    def parameter_names(self, member: TypeMember) -> list[str]:
        return [parameter.name for parameter in member.parameters]

    def texts(self, owner: Type, method: str) -> list[str]:
        """The strings that a text parameter of the method may be compared with."""
        return []

    def whole_constants(self, owner: Type) -> dict[str, str]:
        fields = [item for item in self.types.members(owner) if item.form == "field" and item.value is not None]
        return {item.name: str(item.value) for item in fields if self.types.type(item.type).kind in WHOLE}

    def about(self, member: TypeMember, parameter: str = "") -> str:
        """Its documentation."""
        return ""

    def about_type(self, owner: Type) -> str:
        return ""

    def routes(self) -> Iterator[Route | LeftOut]:
        owners, is_open = [], False
        for name in islice(self.types.own, MAX_TYPES):
            try:
                if owner := self.types.find(name):
                    is_open |= any(item.public and self._is_arithmetic(item) for item in self._own(owner))
                    switches = tuple(filter(_is_switch, self._fields(owner, static=True)))
                    self._shared += (Made(owner.name, None, switches),) if switches else ()
                    owners.append(owner)
            except HostError as error:
                yield LeftOut(name, error.text)
        # A program may keep all its arithmetic to itself.
        self._hidden = not is_open
        for owner in owners:
            try:
                about = self.about_type(owner)
                for found in self._of_type(owner):
                    yield replace(found, context_about=about) if isinstance(found, Route) else found
            except HostError as error:
                yield LeftOut(owner.name, error.text)

    def _title(self, member: TypeMember) -> str:
        return self.types.signature(member, self.parameter_names(member))

    def _is_arithmetic(self, member: TypeMember) -> bool:
        types = [member.type, *(item.type for item in member.parameters)]
        is_fraction = any(self.types.type(item).kind in ("double", "float", "decimal") for item in types if item >= 0)
        return member.form != "field" and is_fraction

    def _own(self, owner: Type) -> list[TypeMember]:
        """Its members, without those that it inherits from the runtime."""
        return [item for item in self.types.members(owner) if self.types.type(item.owner).name in self.types.own]

    def _usable(self, owner: Type, *, static: bool) -> list[TypeMember]:
        members = [item for item in self._own(owner) if item.static == static and item.form != "broken"]
        usable = [
            item for item in members if (item.public or self._hidden) and not _OF_EVERY_OBJECT.fullmatch(item.name)
        ]
        # Of overloads that are equally good, discovery takes the first.
        return sorted(usable, key=lambda item: sum(self.types.type(p.type).kind == "float" for p in item.parameters))

    def _is_connected(self, owner: Type, *, static: bool) -> bool:
        """Whether it, or each of its objects, holds a port or a connection."""
        fields = [item for item in self._own(owner) if item.form == "field" and (item.static or not static)]
        return any(_CONNECTION.match(self.types.type(item.type).name) for item in fields)

    def _of_type(self, owner: Type) -> Iterator[Route | LeftOut]:
        if self._is_connected(owner, static=True):
            yield LeftOut(owner.name, REACHES_OUT)
            return
        for member in self._own(owner):
            if member.form == "broken":
                yield LeftOut(f"{owner.name}.{member.name}", Text.verbatim(str(member.value)))
            elif member.form == "method" and not (member.public or self._hidden) and self._is_arithmetic(member):
                yield LeftOut(self._title(member), NOT_PUBLIC)
        statics = Place("", made=Made(owner.name, None, self._fields(owner, static=True)))
        for member in self._usable(owner, static=True):
            if member.form == "method" and member.owner == owner.handle:
                yield self._route(owner, statics, member, "")
        if self._is_connected(owner, static=False):
            yield LeftOut(f"new {owner.name}", REACHES_OUT)
            return
        methods = [item for item in self._usable(owner, static=False) if item.form == "method" and not _is_setter(item)]
        objects = self._objects(owner)
        for member in methods if not objects and not owner.abstract else ():
            yield LeftOut(self._title(member), _NO_OBJECT)
        for title, place in objects:
            readable = self._readable(owner, static=False)
            given = {item.name.casefold() for item in place.made.parameters or ()} if place.made else set()
            results = tuple(item for item in readable if "(" not in item.access and item.name.casefold() not in given)
            if results and (given or self._computes_properties(owner)):
                name = owner.name.rpartition(".")[2]
                reader = replace(place, outputs=results)
                yield Route(title=title, name=name, context=owner.name, owner=reader, shared=self._shared)
            yield from (self._route(owner, place, member, title + " → ") for member in methods)

    def _computes_properties(self, owner: Type) -> bool:
        names = {item.name for item in self._usable(owner, static=False) if item.form == "accessor"}
        return any(name.startswith("get_") and "s" + name[1:] not in names for name in names)

    def _objects(self, owner: Type) -> list[tuple[str, Place]]:
        if owner.kind == "enum":
            return [(owner.name, Place("", self._slot(owner.name.rpartition(".")[2], owner, owner, "")))]
        return [(title, Place("", made=made)) for title, made in self._makers(owner, 1)]

    def _route(self, owner: Type, place: Place, member: TypeMember, prefix: str) -> Route | LeftOut:
        title, returned = prefix + self._title(member), self.types.type(member.type)
        parameters = self._parameters(member, 1)
        if parameters is None:
            return LeftOut(title, _OTHER_ARGUMENT)
        writes = any(item.mode for item in parameters)
        gives_status = returned.kind in ("void", "boolean", "enum") or (writes and returned.kind in WHOLE)
        if gives_status and not writes and COMPUTES.search(member.name):
            place = replace(place, outputs=self._readable(owner, static=member.static))
        elif not gives_status:
            parameters = tuple(item if item.mode else replace(item, outputs=()) for item in parameters)
        is_numeral = returned.kind == "text" and any(item.cast == "string" for item in parameters)
        return Route(
            title=title,
            name=member.name,
            context=owner.name,
            about=self.about(member),
            owner=place,
            parameters=parameters,
            returns=() if gives_status else (Output(""),) if is_numeral else self._outputs("", returned, member),
            is_internal=not member.public,
            tells_success=returned.kind == "boolean",
            shared=tuple(made for made in self._shared if not (member.static and made.constructor == owner.name)),
        )

    def _parameters(self, member: TypeMember, depth: int) -> tuple[Place, ...] | None:
        named = zip(self.parameter_names(member), member.parameters, strict=True)
        places = [self._parameter(name, parameter, member, depth) for name, parameter in named]
        return None if None in places else tuple(filter(None, places))

    def _parameter(self, name: str, parameter: Parameter, member: TypeMember, depth: int) -> Place | None:
        kind, mode = self.types.type(parameter.type), parameter.mode
        outputs = self._outputs(name, kind) if mode or not (kind.by_value or kind.kind != "other") else ()
        if mode == "out":
            about = self.about(member, name) if kind.kind in NUMERIC else ""
            return Place(name, mode=mode, outputs=tuple(replace(item, about=item.about or about) for item in outputs))
        if kind.kind == "text" and not mode and _is_quantity(name):
            return Place(name, Slot(key="", name=name, about=self.about(member, name)), cast="string")
        if slot := self._slot(name, kind, self.types.type(member.owner), member.name):
            optional = parameter.default is not None or bool(mode)
            slot = replace(slot, default=parameter.default, optional=optional, about=self.about(member, name))
            return Place(name, slot, mode=mode, outputs=outputs, cast=self._cast(kind, member))
        if makers := self._makers(kind, depth - 1) if depth else ():
            return Place(name, made=makers[0][1], mode=mode, outputs=outputs)
        return Place(name) if parameter.default is not None else None

    def _cast(self, kind: Type, member: TypeMember) -> str:
        """Without it, a call would go to the most precise overload."""
        rivals = [item for item in self.types.members(self.types.type(member.owner)) if item.name == member.name]
        is_overloaded = sum(len(item.parameters) == len(member.parameters) for item in rivals) > 1
        is_plain = kind.kind == "double" or kind.kind not in NUMERIC
        name = self.types.type_name(kind.handle)
        return "" if is_plain or not is_overloaded else name if name in self.types.aliases else kind.name

    def _slot(self, name: str, kind: Type, owner: Type, method: str) -> Slot | None:
        if kind.kind not in _SLOT_TYPES:
            return None
        choices: tuple[Choice, ...] = ()
        if kind.kind == "enum":
            choices = tuple(Choice(item.name, f"{kind.name}.{item.name}") for item in self.types.constants(kind))
        elif kind.kind == "text":
            choices = word_choices(self.texts(owner, method))
        elif kind.kind in WHOLE:
            choices = tuple(Choice(*pair) for pair in self.whole_constants(owner).items())
        return Slot(key="", name=name, type=_SLOT_TYPES[kind.kind], choices=choices)

    def _ways_to_make(self, made: Type, depth: int) -> list[tuple[str, Made]]:
        """Its constructors, the fullest first; failing those, a factory or a single instance."""
        if made.name not in self.types.own or self._is_connected(made, static=False):
            return []
        fields = self._fields(made, static=False)
        members = [item for item in self._own(made) if item.form == "constructor" and not made.abstract]
        members = [item for item in members if item.public] or [
            *(item for item in self._usable(made, static=True) if item.type == made.handle and _may_make(item, made)),
            *members,
        ]
        ways = []
        for member in sorted(members, key=lambda item: -len(item.parameters)):
            is_copy = any(item.type == made.handle for item in member.parameters)
            if is_copy or (parameters := self._parameters(member, depth)) is None:
                continue
            path = f"new {made.name}" if member.form == "constructor" else f"{made.name}.{member.shown_name}"
            taken = {item.name.casefold() for item in parameters}
            free = tuple(item for item in fields if item.name.casefold() not in taken)
            is_called = member.form in ("constructor", "method")
            ways.append((self._title(member), Made(path, parameters if is_called else None, free)))
        if made.by_value and not ways:
            ways.append((f"new {made.name}()", Made(f"new {made.name}", (), fields)))
        return ways[:_CONSTRUCTORS_TRIED]

    def _fields(self, owner: Type, *, static: bool) -> tuple[Place, ...]:
        places: dict[str, Place] = {}
        for member in self._usable(owner, static=static):
            is_field = member.form == "field" and not member.fixed
            if not (is_field or _is_setter(member)):
                continue
            name = member.name if is_field else re.sub(r"(?i)^(?:set|with)_*", "", member.name)
            kind = self.types.type(member.type if is_field else member.parameters[0].type)
            if slot := self._slot(name, kind, owner, ""):
                setter = member.name if member.form == "method" else ""
                slot = replace(slot, optional=True, about=self.about(member))
                gives_object = bool(setter) and not static and member.type == owner.handle
                places[name.casefold()] = Place(name, slot, setter=setter, gives_object=gives_object)
        return tuple(places.values())

    def _readable(self, owner: Type, *, static: bool) -> tuple[Output, ...]:
        outputs: dict[str, Output] = {}
        for member in self._usable(owner, static=static):
            is_constant = static and member.fixed and member.form == "field"
            if member.parameters or member.form == "constructor" or is_constant:
                continue
            if self.types.type(member.type).kind in ("double", "float", "decimal"):
                is_method = member.form == "method"
                name = re.sub(r"^get(?=[A-Z])", "", member.name) if is_method else member.shown_name
                reading = f".{member.name}()" if is_method else f".{name}"
                outputs.setdefault(name.casefold(), Output(name, reading, self.about(member)))
        return tuple(outputs.values())

    def _outputs(self, name: str, kind: Type, member: TypeMember | None = None) -> tuple[Output, ...]:
        if kind.kind in NUMERIC:
            return () if member is None and kind.kind in WHOLE else (Output(name),)
        if kind.name in self.types.own:
            return self._readable(kind, static=False)
        if kind.kind == "array" and kind.element is not None and self.types.type(kind.element).kind in NUMERIC:
            # Its length is known only from a call.
            return tuple(Output("", f"[{place}]") for place in range(4))
        if re.fullmatch(r"(Value)?Task<(Double|Single|Decimal)>", kind.name):
            return (Output(name, ".Result"),)
        if kind.name in _OPTIONALS:
            return (Output(name, _OPTIONALS[kind.name]),)
        if "Tuple<" in kind.name:
            names = [*(member.items if member else ()), *[""] * 8]
            items = [
                (place, names[place])
                for place, item in enumerate(kind.name[:-1].partition("<")[2].split(", "))
                if item in ("Double", "Single", "Decimal")
            ]
            return tuple(Output(word, f".{word or f'Item{place + 1}'}") for place, word in items)
        if member and re.search("Dictionary<String|Map$", kind.name):
            keys = word_choices(self.texts(self.types.type(member.owner), member.name))
            return tuple(Output(key.name, f'["{key.name}"]') for key in keys)
        return ()


def _is_setter(member: TypeMember) -> bool:
    return bool(re.match(r"(?:[sS]et|[wW]ith)[_A-ZА-Я]", member.name)) and len(member.parameters) == 1


def _may_make(member: TypeMember, made: Type) -> bool:
    """A structure's static values, such as `Zero`, are copies."""
    return not made.by_value or (member.form == "method" and bool(member.parameters))


def _is_quantity(name: str) -> bool:
    label = read_label(name)
    return label.quantity in ("density", "temperature", "pressure") and not label.rest


def _is_switch(place: Place) -> bool:
    return place.slot is not None and place.slot.type != "number" and bool(SWITCH.search(place.name))
