"""Changes to the plain calculator that several in the catalogue share. In a change, `c` is the calculator."""

from collections.abc import Callable
from typing import Any

import numpy as np

from conformance.selftest.plain import PlainCalculator, Values, nearest
from conformance.standards import Columns, Floats, Mask
from conformance.standards.printed import printed_values

Method = Callable[..., Any]


def then(method: str, change: Callable[[Floats], Floats]) -> dict[str, Any]:
    """The method's result goes through `change`."""
    original = getattr(PlainCalculator, method)
    return {method: lambda c, *inputs, **named: change(original(c, *inputs, **named))}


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
    """API MPMS 11.1-2004 for crude oil: a base of 60 °F, and temperatures shifted to IPTS-68."""
    rho60 = rho15
    for _ in range(3):
        rho60 = rho15 / _api_2004_factor(rho60, 15.0, 0.0)
    return rho60 * _api_2004_factor(rho60, t, p)


def _api_2004_factor(rho60: Floats, t: Values, p: Values) -> Floats:
    k0, delta60 = 341.0957, 0.01374979547
    shift = (-3.536296, 7.438081, -1.871251, -4.089591, 1.269056, 1.080760, -0.267408, -0.148759, 0)
    t68 = (t - np.polyval(shift, np.asarray(t) / 630)) * 1.8 + 32
    half = delta60 / 2 * k0 / rho60**2
    shifted = rho60 * (1 + np.expm1(half * (1 + 0.8 * half)) / (1 + 2 * half * (1 + 1.6 * half)))
    alpha, rise = k0 / shifted**2, t68 - 60.0068749
    per_psi = 1e-5 * np.exp(-1.9947 + 0.00013427 * t68 + (793920 + 2326 * t68) / shifted**2)
    return np.asarray(np.exp(-alpha * rise * (1 + 0.8 * alpha * (rise + delta60))) / (1 - per_psi * p * 145.0377))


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


def previous(c: PlainCalculator, values: Floats) -> Floats:
    """What each of the values was in the call before."""
    earlier = np.concatenate([c.memory.get("last", values[:1]), values[:-1]])
    c.memory["last"] = values[-1:]
    return earlier


def call_numbers(c: PlainCalculator, answers: Floats) -> Floats:
    before = c.memory.get("calls", 0)
    c.memory["calls"] = before + len(answers)
    return np.arange(before, before + len(answers), dtype=np.float64)
