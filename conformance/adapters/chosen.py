"""The part of a manifest that a run will use, for adapters that must prepare or ask before it starts."""

from conformance.adapters.base import Target
from conformance.adapters.manifest import Binding, E, Scope
from conformance.standards import select_operations


def chosen_bindings(scope: Scope[E], target: Target) -> list[Binding[E]]:
    """Those that `--standard` and `--op` leave in."""
    selected = select_operations(target.standards, target.ops)
    names = {operation.name for operation in selected if operation.name in scope.supports.get(operation.standard, ())}
    return [binding for name, binding in scope.bindings.items() if name in names]
