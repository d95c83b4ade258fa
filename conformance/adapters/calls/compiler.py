"""Turn a call into steps of a .NET or Java host. Every member is chosen here, once, before any case is asked."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from conformance.adapters.calls import tree
from conformance.adapters.calls.conversions import Conversions, Listed, Operand, Value, Written
from conformance.adapters.calls.overloads import Given, choose
from conformance.adapters.calls.reflection import NUMERIC, Reflection, Type, TypeMember
from conformance.errors import WrongValueError, suggest
from conformance.text import Text

_NO_NAME = Text(
    '"{name}" is no input, constant or type of this code. {advice}',
    "«{name}» — не входная величина, не константа и не тип этой программы. {advice}",
)
_NO_MEMBER = Text('{type} has no "{name}". {advice}', "в {type} нет «{name}». {advice}")
_BROKEN = Text(
    '"{name}" needs something that cannot be loaded ({error}). Put it beside the file, or list it under '
    '"dependencies".',
    "не удаётся загрузить то, что нужно для «{name}» ({error}). Поместите это рядом с файлом или укажите в "
    "«dependencies».",
)
_NEEDS_OBJECT = Text(
    '"{name}" belongs to an object. Make one first: new {type}(…).{name}',
    "«{name}» относится к объекту. Сначала создайте его: new {type}(…).{name}",
)
_WRONG_USE = Text(
    '"{name}" cannot be used like this. A method needs its brackets, and only a field or property that can be '
    'changed stands before "=".',
    "«{name}» нельзя так использовать. Методу нужны скобки, а перед «=» может стоять только изменяемое поле или "
    "свойство.",
)
_ON_A_COPY = Text(
    '"{name}" would be set in a copy of the structure. Set it in a variable, and assign that whole.',
    "«{name}» изменилось бы в копии структуры. Задайте значение в переменной и присвойте её целиком.",
)
_NOT_A_VALUE = Text(
    "{type} is a type, not a value. Name one of its members.", "{type} — тип, а не значение. Укажите его член."
)
_NOT_TYPED = Text(
    "this language can neither call a value nor pass fields without their type. Write: {example}",
    "в этом языке нельзя вызвать значение или передать поля без типа. Образец: {example}",
).format(example="Oil.Calc.Density(new Oil.Sample { Rho = rho })")
_NO_NUMBER = Text(
    'the call gives {type}, not a number. End it with the value to judge, or name that value "result". {advice}',
    "вызов даёт {type}, а не число. Завершите его проверяемым значением или назовите это значение «result». {advice}",
)
_OVERLOAD = Text("Of several overloads, {signature} was called.", "Из нескольких перегрузок вызывалась {signature}.")


@dataclass
class Compiled:
    steps: list[int] = field(default_factory=list)
    variables: dict[str, Operand] = field(default_factory=dict)
    narrowed: dict[str, set[str]] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)


class Compiler:
    """For one program, which may read the `variables` of an earlier one."""

    def __init__(self, types: Reflection, inputs: Sequence[str], variables: dict[str, Operand]) -> None:
        self._types, self._do, self._inputs = types, types.host.do, list(inputs)
        self._out = Compiled(variables=dict(variables))
        self._as = Conversions(types, lambda name, kind: self._out.narrowed.setdefault(kind, set()).add(name))

    def compile(self, statements: Sequence[tree.Step], *, has_result: bool) -> Compiled:
        for statement in statements[: -1 if has_result else None]:
            self._statement(statement)
        if has_result:
            self._out.steps.append(self._number(self._value(statements[-1])))
        return self._out

    def _number(self, result: Value) -> int:
        if result.type.kind in (*NUMERIC, "text", "any"):
            return result.step
        readable = [item.shown_name for item in self._types.members(result.type) if self._gives_number(item)]
        names = [*filter(None, result.items)] or readable
        advice = suggest("", ["." + name for name in names]) if names and result.type.kind == "other" else ""
        raise WrongValueError(_NO_NUMBER.format(type=self._types.type_name(result.type.handle), advice=advice))

    def _gives_number(self, member: TypeMember) -> bool:
        is_read = member.public and not member.static and not member.parameters and member.form != "constructor"
        is_own = self._types.type(member.owner).kind != "any" and "hashcode" not in member.name.lower()
        return is_read and is_own and self._types.type(member.type).kind in NUMERIC

    def _statement(self, statement: tree.Step) -> None:
        match statement:
            case tree.Assign(tree.Local(name), value):
                operand = self._operand(value)
                self._out.variables[name] = operand if isinstance(operand, Written) else self._stored(operand)
                return
            case tree.Assign(tree.Member(owner, name), value):
                step = self._write(self._owner(owner), name, self._operand(value))
            case tree.Assign(tree.Index(owner, key), value):
                step = self._item(self._value(owner), self._operand(key), self._operand(value)).step
            case tree.Check(actual, expected, text):
                left = self._value(actual)
                step = self._do("check", text, left.step, self._as.converted(self._operand(expected), left.type).step)
            case _:
                step = self._value(statement).step
        self._out.steps.append(step)

    def _stored(self, operand: Operand) -> Value:
        value, variable = self._as.natural(operand), self._do("variable")
        self._out.steps.append(self._do("assign", variable, value.step))
        return replace(value, step=variable, is_copy=False)

    def _value(self, step: tree.Step) -> Value:
        return self._as.natural(self._operand(step))

    def _operand(self, step: tree.Step) -> Operand:
        found = self._meaning(step)
        if isinstance(found, Type):
            raise WrongValueError(_NOT_A_VALUE.format(type=found.name))
        return found

    def _owner(self, step: tree.Step) -> Type | Value:
        found = self._meaning(step)
        return found if isinstance(found, Type) else self._as.natural(found)

    def _meaning(self, step: tree.Step) -> Type | Operand:
        match step:
            case tree.Plain(value):
                return Written(value)
            case tree.Input(name, whole):
                read = Value(self._do("input", self._inputs.index(name)), self._types.builtin("double"), name)
                return self._as.cast(replace(read, input=""), self._types.builtin("int")) if whole else read
            case tree.Local(name):
                return self._out.variables[name]
            case tree.Items(items):
                return Listed(tuple(map(self._operand, items)))
            case tree.Cast(name, value):
                return self._as.cast(self._operand(value), self._type(name.split(".")))
            case tree.Index(owner, key):
                listed = self._operand(owner)
                if isinstance(listed, Listed) and not listed.key:
                    return Listed(listed.items, self._as.converted(self._operand(key), self._types.builtin("int")))
                return self._item(self._as.natural(listed), self._operand(key))
            case tree.Call(callee, arguments, new):
                return self._call(callee, [Given(self._operand(item.value), item) for item in arguments], new=new)
            case tree.Name(name):
                return self._type([name])
            case tree.Member(owner, name):
                return self._type_at(step) or self._read(self._owner_in(step), name)
        raise WrongValueError(_NOT_TYPED)

    def _type_at(self, step: tree.Step) -> Type | None:
        path = tree.dotted(step)
        return self._types.find(".".join(path)) if path else None

    def _owner_in(self, member: tree.Member) -> Type | Value:
        path = tree.dotted(member.owner)
        if path and not any(self._types.find(".".join(path[:end])) for end in range(len(path), 0, -1)):
            return self._type(path)
        return self._owner(member.owner)

    def _type(self, path: list[str]) -> Type:
        name = ".".join(path)
        if found := self._types.find(name):
            return found
        raise WrongValueError(_NO_NAME.format(name=name, advice=suggest(name, [*self._inputs, *self._types.own][:200])))

    def _named(self, owner: Type | Value, name: str, *others: str) -> list[TypeMember]:
        """The members of that name, or under the other names, that the type or the object has."""
        home = owner if isinstance(owner, Type) else owner.type
        members = self._types.members(home)
        found = [item for item in members if item.name in (name, *others) and item.form != "constructor"]
        for item in found:
            if item.form == "broken":
                raise WrongValueError(_BROKEN.format(name=name, error=item.value))
        if not found:
            own = [
                item for item in members if item.form != "constructor" and (item.public or item.owner == home.handle)
            ]
            known = [item.shown_name for item in own if self._types.type(item.owner).kind != "any"]
            raise WrongValueError(_NO_MEMBER.format(type=home.name, name=name, advice=suggest(name, known[:60])))
        usable = [item for item in found if item.static or isinstance(owner, Value)]
        if not usable:
            raise WrongValueError(_NEEDS_OBJECT.format(name=name, type=home.name))
        return sorted(usable, key=lambda item: not item.public)

    def _step_of(self, owner: Type | Value) -> int:
        return self._as.nothing() if isinstance(owner, Type) else owner.step

    def _read(self, owner: Type | Value, name: str) -> Value:
        if isinstance(owner, Value) and name in owner.items:
            name = f"Item{owner.items.index(name) + 1}"
        capital = name[:1].upper() + name[1:]
        for member in self._named(owner, name, f"get_{name}", f"get{capital}", f"is{capital}"):
            if not member.parameters:
                step = self._do("read" if member.form == "field" else "call", member.handle, self._step_of(owner))
                kind = self._types.type(member.type)
                return Value(step, kind, items=member.items, is_copy=kind.by_value)
        raise WrongValueError(_WRONG_USE.format(name=name))

    def _write(self, owner: Type | Value, name: str, operand: Operand) -> int:
        if isinstance(owner, Value) and owner.is_copy:
            raise WrongValueError(_ON_A_COPY.format(name=name))
        setters = (f"set_{name}", f"set{name[:1].upper()}{name[1:]}")
        members = self._named(owner, name, f"get_{name}", *setters)
        members = [item for item in members if item.name in setters or (item.form == "field" and not item.fixed)]
        if not members:
            raise WrongValueError(_WRONG_USE.format(name=name))
        # A setter may check or convert what it is given, so it comes before a private field of its name.
        if members[0].form != "field" or (not members[0].public and len(members) > 1):
            return self._invoke(owner, [item for item in members if item.form != "field"], [Given(operand)]).step
        value = self._as.converted(operand, self._types.type(members[0].type))
        step: int = self._do("write", members[0].handle, self._step_of(owner), value.step)
        return step

    def _item(self, owner: Value, key: Operand, *stored: Operand) -> Value:
        """Read an item, or store one."""
        if owner.type.kind == "array" and owner.type.element is not None:
            element, place = self._types.type(owner.type.element), self._as.converted(key, self._types.builtin("int"))
            values = [self._as.converted(item, element).step for item in stored]
            step = self._do("store" if stored else "item", 0, owner.step, place.step, *values)
            return Value(step, element)
        if "Tuple<" in owner.type.name and isinstance(key, Written) and isinstance(key.value, int) and not stored:
            return self._read(owner, f"Item{key.value + 1}")
        members = self._named(owner, *(("set_Item", "put", "set") if stored else ("get_Item", "get")))
        return self._invoke(owner, members, [Given(item) for item in (key, *stored)])

    def _call(self, callee: tree.Step, given: list[Given], *, new: bool) -> Value:
        path = tree.dotted(callee)
        made = self._type(path) if path and (new or len(path) == 1) else self._type_at(callee)
        if made:
            constructors = [item for item in self._types.members(made) if item.form == "constructor"]
            if made.by_value and not given and all(item.parameters for item in constructors):
                return Value(self._do("blank", made.handle), made)
            if made.abstract or not constructors:
                raise WrongValueError(_NOT_A_VALUE.format(type=made.name))
            return self._invoke(made, constructors, given)
        if not isinstance(callee, tree.Member):
            raise WrongValueError(_NOT_TYPED)
        owner = self._owner_in(callee)
        methods = [item for item in self._named(owner, callee.name) if item.form != "field"]
        if not methods:
            raise WrongValueError(_WRONG_USE.format(name=callee.name))
        return self._invoke(owner, methods, given)

    def _invoke(self, owner: Type | Value, members: list[TypeMember], given: list[Given]) -> Value:
        member, placed, had_rivals = choose(self._types, self._as, members, given)
        if had_rivals:
            self._out.notes.append(_OVERLOAD.format(signature=self._types.signature(member)))
        steps = []
        for place, (parameter, item) in enumerate(zip(member.parameters, placed, strict=True)):
            wanted = self._types.type(parameter.type)
            if item is None:
                steps.append(self._do("omitted", member.handle, place))
            elif parameter.mode:
                is_blank = item.operand == Written(None)
                first = self._as.converted(item.operand, wanted) if not is_blank else Value(self._as.nothing(), wanted)
                self._out.variables[item.into] = variable = self._stored(first)
                steps.append(variable.step)
            else:
                steps.append(self._as.converted(item.operand, wanted).step)
        step = self._do("call", member.handle, self._step_of(owner), *steps)
        return Value(step, self._types.type(member.type), items=member.items)
