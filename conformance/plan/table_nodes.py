"""The nodes of the full tables, as cases of each operation that can compute them."""

import numpy as np

from conformance.standards import Columns, Floats, Input, Operation, length
from reference_impl import lookup
from reference_impl.edition import ROUTES


def through(operation: str, table: int, rho: Floats, t: Floats) -> Columns | None:
    """Cells of one of tables B.3 to B.10 as inputs of this operation, if it computes that table."""
    route = ROUTES[table]

    def fixed(value: float | None) -> Floats:
        return t if value is None else np.full(len(t), float(value))

    if operation == "table_density":
        return {"table": fixed(table), "rho": rho, "t": t}
    if route.t_cal:
        computes = operation == f"hydrometer_to_{route.t_to}"
        return {"reading": rho, "t": t, "t_cal": fixed(route.t_cal)} if computes else None
    if operation == "convert":
        return {"rho": rho, "t1": fixed(route.t_from), "p1": fixed(0), "t2": fixed(route.t_to), "p2": fixed(0)}
    direct, density = {
        7: ("density_from_20", "rho20"),
        8: ("density_at", "rho15"),
        9: ("density_to_20", "rho"),
        10: ("density_to_15", "rho"),
    }[table]
    return {density: rho, "t": t, "p": fixed(0)} if operation == direct else None


def table_nodes(operation: Operation) -> list[Columns]:
    inputs = {item.name: item for item in operation.inputs}
    stepped = [item for item in operation.inputs if item.band or item.node_step]
    if stepped:
        axes = [_axis(item) for item in stepped]
        nodes = dict(zip((item.name for item in stepped), _mesh(*axes), strict=True))
        return [_completed(operation, nodes)]
    if operation.standard == "gost-8.599":
        rho20 = inputs.get("rho20")
        return [_completed(operation, {"rho20": lookup.grid(rho20.low, rho20.high, 0.1)})] if rho20 else []
    rho, t = _mesh(lookup.grid(760, 914, 1), lookup.grid(0, 100, lookup.TEMPERATURE_STEP))
    return [cases for table in ROUTES if (cases := through(operation.name, table, rho, t))]


def _axis(item: Input) -> Floats:
    if item.node_step:
        return lookup.grid(item.low, item.high, item.node_step)
    return np.arange(item.low, item.high, lookup.BAND_WIDTH) + lookup.BAND_WIDTH / 2


def _mesh(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    return np.repeat(first, len(second)), np.tile(second, len(first))


def _completed(operation: Operation, nodes: Columns) -> Columns:
    """The other inputs at values that give the table's entry most weight."""
    size = length(nodes)
    others = {"mass": 1000.0, "volume": 1000.0, "p_kpa": 10300.0, "pe_kpa": 0.0, "p1": 0.0, "p2": 5.0}
    if "t1" in nodes:
        nodes = nodes | {"t2": np.where(nodes["t1"] < 50, nodes["t1"] + 5, nodes["t1"] - 5)}
    return {name: nodes[name] if name in nodes else np.full(size, others[name]) for name in operation.input_names}
