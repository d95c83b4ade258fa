"""Changes to the plain calculator that several in the catalogue share. In a change, `c` is the calculator."""

from collections.abc import Callable
from copy import copy
from typing import Any

import numpy as np

from conformance.selftest.plain import PlainCalculator, Values, nearest
from conformance.selftest.plain_successors import API_CRUDE, CLASSES, Customary, Substituting
from conformance.standards import Columns, Floats, Mask
from conformance.standards.printed import printed_values

Method = Callable[..., Any]


def then(method: str, change: Callable[[Floats], Floats]) -> dict[str, Any]:
    """The method's result goes through `change`."""
    return {method: lambda c, *inputs, **named: change(getattr(super(type(c), c), method)(*inputs, **named))}


def rounded(method: str, step: float) -> dict[str, Any]:
    return then(method, lambda values: nearest(values, step))


def taking(names: str, change: Callable[[Floats], Floats]) -> Method:
    """Those of the named inputs that an operation has go through `change` first."""
    return lambda c, inputs: {name: change(x) if name in names.split() else x for name, x in inputs.items()}


def where(condition: Callable[[Columns], Mask], answer: Callable[[Floats, Columns], Values]) -> Method:
    """Another answer for the inputs that meet the condition."""
    return lambda c, answers, inputs: np.where(condition(inputs), answer(answers, inputs), answers)


def density(inputs: Columns) -> Floats:
    return next(inputs[name] for name in ("rho", "rho15", "rho20", "reading") if name in inputs)


def temperature(inputs: Columns) -> Floats:
    return inputs["t"] if "t" in inputs else inputs["t1"]


def between(values: Floats, low: float, high: float) -> Mask:
    return (values > low) & (values < high)


def truncated(values: Floats, step: float) -> Floats:
    return np.trunc(values / step + 1e-7) * step


def gasoline_beta15(c: PlainCalculator, rho15: Floats) -> Floats:
    """ASTM D1250-80."""
    return (346.4228 + 0.4388 * rho15) / rho15**2


def product_beta15(c: PlainCalculator, rho15: Floats) -> Floats:
    """ASTM D1250-80, table 54B: gasoline, the transition zone, jet fuel and fuel oil, by density."""
    lighter = [gasoline_beta15(c, rho15), 2680.3206 / rho15**2 - 0.00336312, 594.5418 / rho15**2]
    return np.select([rho15 < 770.5, rho15 < 787.5, rho15 < 838.5], lighter, (186.9696 + 0.4862 * rho15) / rho15**2)


class _Gasoline(PlainCalculator):
    beta15 = gasoline_beta15


def printed_b2_rho15(c: PlainCalculator, rho: Floats, t: Floats) -> Floats:
    """The ρ15 that gives table B.2 as printed."""
    return _Gasoline(c.standard).density_to_15(rho, t, 0.0)


def api_2004_density_at(c: PlainCalculator, rho15: Floats, t: Values, p: Values) -> Floats:
    return Customary(API_CRUDE).density_at(rho15, t, p)


def with_groups_of(standard: str) -> Method:
    return lambda c: CLASSES[standard][0]


def regrouped(place: int, **numbers: float) -> Method:
    """The class's groups, with some numbers of one of them replaced."""
    return lambda c: [
        group._replace(**numbers) if index == place else group for index, group in enumerate(CLASSES[c.standard][0])
    ]


def group_held(rounds: int) -> Method:
    """The iteration keeps to the group of the observed density, and in each further round to that of its result."""

    def density_to_15(c: Substituting, rho: Floats, t: Values, p: Values) -> Floats:
        rho15 = rho
        for _ in range(rounds):
            holding = copy(c)
            holding.held = c.group(rho15)
            rho15 = Substituting.density_to_15(holding, rho, t, p)
        return rho15

    return density_to_15


def copied_print(method: str, op: str, keep: Callable[[str], bool] = bool) -> dict[str, Any]:
    """The method gives the print of `op` wherever a table has an erratum whose id `keep` accepts."""
    original = getattr(PlainCalculator, method)

    def copied(c: PlainCalculator, *inputs: Floats, **named: Floats) -> Floats:
        values: Floats = original(c, *inputs, **named)
        columns = [np.round(column, 6).tolist() for column in (*inputs, *named.values())]
        if not c.memory:
            c.memory |= {
                tuple(cell.inputs.values()): cell.value
                for cell in printed_values(c.standard)
                if cell.op == op and cell.erratum and keep(cell.erratum) and not cell.source.startswith("example")
            }
        return np.array(list(map(c.memory.get, zip(*columns, strict=True), values.tolist())))

    return {method: copied}


def kept_while_same(key: Callable[[Columns], list[Floats]]) -> Method:
    """The last answer is given again until the key changes."""

    def shown(c: PlainCalculator, answers: Floats, inputs: Columns) -> Floats:
        for index, case in enumerate(np.column_stack(key(inputs)).tolist()):
            if c.memory.get("key") != case:
                c.memory = {"key": case, "answer": answers[index]}
            answers[index] = c.memory["answer"]
        return answers

    return shown


def kept_while_near(name: str, width: float) -> Method:
    """The last answer is given again while one input stays within `width` of its value then, and no other moves."""

    def shown(c: PlainCalculator, answers: Floats, inputs: Columns) -> Floats:
        others = [values.tolist() for key, values in inputs.items() if key != name]
        for index, (value, *rest) in enumerate(zip(inputs[name].tolist(), *others, strict=True)):
            if c.memory.get("rest") != rest or abs(value - c.memory["value"]) >= width:
                c.memory = {"value": value, "rest": rest, "answer": answers[index]}
            answers[index] = c.memory["answer"]
        return answers

    return shown


def previous(c: PlainCalculator, values: Floats) -> Floats:
    """What each of the values was in the call before."""
    earlier = np.concatenate([c.memory.get("last", values[:1]), values[:-1]])
    c.memory["last"] = values[-1:]
    return earlier


def call_numbers(c: PlainCalculator, answers: Floats) -> Floats:
    before = c.memory.get("calls", 0)
    c.memory["calls"] = before + len(answers)
    return np.arange(before, before + len(answers), dtype=np.float64)
