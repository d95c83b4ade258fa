"""Fill in the templates of `oilcert init`, which lie in the adapters' folders."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from conformance.adapters.constants import class_of
from conformance.adapters.kinds import Project, Starter, built_in_kinds
from conformance.exports.operation_guide import operation_guides
from conformance.standards import Operation
from conformance.text import Language, Text, number

if TYPE_CHECKING:
    from jinja2 import Environment

UNFILLED = "not filled in yet"
_BY_STANDARD = Text(
    'the standard: if yours does too, use "constants", or an entry STANDARD/OPERATION for each',
    "стандарта: если у вас тоже, задайте «constants» или отдельную запись СТАНДАРТ/ОПЕРАЦИЯ для каждого",
)


STARTERS = {starter.name: starter for kind in built_in_kinds().values() for starter in kind.starters}


@dataclass(frozen=True)
class RenderedProject:
    project: Project
    files: dict[str, str]


def render_settings(project: Project, lang: Language = "en") -> str:
    """An `oilcert.toml` that names the calculator."""
    return _environment(lang).get_template("settings.j2").render(project=project)


@cache
def _environment(lang: Language) -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    here = Path(__file__).parent
    environment = Environment(
        loader=FileSystemLoader([here, *(here.parent / "adapters").glob("*/")]),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"json": json.dumps, "number": number, "toml": partial(json.dumps, ensure_ascii=False)}
    environment.globals["say"] = lambda en, ru: Text(en, ru).in_language(lang)
    return environment


def render_project(starter: Starter, operations: Sequence[Operation], lang: Language = "en") -> RenderedProject:
    environment = _environment(lang)
    project, first = starter.project(), operations[0]
    ranged = next(item for item in first.inputs if not item.choices)
    context = {
        "project": project,
        "operations": operation_guides(operations, lang),
        "standards": list(dict.fromkeys(operation.standard for operation in operations)),
        "input_names": list(dict.fromkeys(name for operation in operations for name in operation.input_names)),
        "resolution_example": {first.name: first.printed_step},
        "ranges_example": {ranged.name: [ranged.low + 20, ranged.high - 20]},
        "unfilled": UNFILLED,
        "by_standard": _BY_STANDARD.in_language(lang),
        "classes": list(dict.fromkeys(class_of(operation.standard) for operation in operations)),
        "class_of": class_of,
    }

    def render(template: str) -> str:
        return environment.get_template(f"{template}.j2").render(context)

    templates = {project.file: starter.name, **project.companions}
    return RenderedProject(project, {file: render(template) for file, template in templates.items()})
