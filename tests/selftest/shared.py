"""Plans and sheets, each made once for all the calculators that meet it."""

from functools import wraps
from inspect import signature

from conformance.plan import plan_cases
from conformance.plan.sheet_cases import sheet_cases


def made_once(make):
    made = {}

    @wraps(make)
    def cases(operation, *given, **named):
        arguments = signature(make).bind(operation.id, *given, **named)
        arguments.apply_defaults()
        key = repr([value or None for value in arguments.arguments.values()])
        if key not in made:
            made[key] = make(operation, *given, **named)
        return {name: values.copy() for name, values in made[key].items()}

    return cases


plan_of, sheet_of = made_once(plan_cases), made_once(sheet_cases)
