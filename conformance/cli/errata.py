"""`oilcert errata`: the register of errors in the printed standards."""

import textwrap
from collections.abc import Iterator
from itertools import groupby

import click
from click.core import ParameterSource
from msgspec.structs import asdict

from conformance.cli import bilingual, options
from conformance.cli.listing import aligned, print_json_list, print_lines
from conformance.errors import OilcertError, suggest
from conformance.standards import STANDARDS, standards_named
from conformance.standards.printed import Erratum, errata
from conformance.standards.printed.wording import CAVEAT, EVIDENCE, KINDS, LABELS, quoted
from conformance.text import Language, Text

_WIDTH = 100
_HEADS = (Text("source", "источник"), Text("place", "место"), Text("printed", "напечатано"), Text("right", "верно"))
_NO_ERRATUM = Text('There is no erratum "{name}". {hint}', "Записи «{name}» в перечне опечаток нет. {hint}")
_NONE_KNOWN = Text(
    "No errata are known: the text of this document was not available.",
    "Опечатки неизвестны: текст этого документа был недоступен.",
)
_SEE_ALL = Text("Leave it out to see all.", "Не указывайте её, чтобы увидеть весь перечень.")
_HELP = Text(
    "List the errors in the printed standards: what is printed, what is right, the evidence and the effect.\n\n"
    "Give the ID of an erratum, as a report cites it, to see that entry alone.\n\n"
    "\b\noilcert errata gost-8.602/B.2 --lang ru",
    "Перечислить опечатки в стандартах: что напечатано, как должно быть, чем это подтверждается и на что "
    "влияет.\n\n"
    "Чтобы увидеть одну запись, укажите её КОД, как он приведён в протоколе.\n\n"
    "\b\noilcert errata gost-8.602/B.2 --lang ru",
)


@bilingual.command(_HELP)
@bilingual.argument("ids", nargs=-1, metavar="[ID]...")
@options.standards
@options.lang
@bilingual.option(
    "--json", "as_json", is_flag=True, help=Text("Print the entries as a JSON list.", "Вывести записи списком JSON.")
)
def command(ids: tuple[str, ...], standards: tuple[str, ...], lang: Language, as_json: bool) -> None:
    entries = [entry for standard in standards_named(standards or STANDARDS) for entry in errata(standard)]
    if ids:
        entries = _selected(entries, ids)
    if as_json:
        # What a program reads changes only at its own word, never with the environment.
        is_typed = click.get_current_context().get_parameter_source("lang") == ParameterSource.COMMANDLINE
        print_json_list(_as_json(entry, lang if is_typed else "en") for entry in entries)
    else:
        print_lines(_register(entries, lang) if entries else [_NONE_KNOWN.in_language(lang)])


def _selected(entries: list[Erratum], ids: tuple[str, ...]) -> list[Erratum]:
    known = [entry.id for entry in entries]
    for name in ids:
        if name not in known and not any(entry.standard == name for entry in entries):
            hint = suggest(name, known)
            raise OilcertError(_NO_ERRATUM.format(name=name, hint=hint if "?" in hint.en else _SEE_ALL))
    return [entry for entry in entries if entry.id in ids or entry.standard in ids]


def _as_json(entry: Erratum, lang: Language) -> dict[str, object]:
    return asdict(entry) | {
        "where": entry.where.in_language(lang),
        "effect": entry.effect.in_language(lang),
        "corrections": [asdict(correction) for correction in entry.corrections],
    }


def _register(entries: list[Erratum], lang: Language) -> Iterator[str]:
    yield textwrap.fill(CAVEAT.in_language(lang), _WIDTH)
    for standard, group in groupby(entries, key=lambda entry: entry.standard):
        title = STANDARDS[standard].title.in_language(lang)
        yield f"\n{title}\n{'=' * len(title)}"
        for entry in group:
            yield f"\n{entry.id} ({KINDS[entry.kind].in_language(lang)})"
            yield from _fields(entry, lang)
            if len(entry.corrections) > 1:
                yield ""
                yield from _corrections(entry, lang)


def _fields(entry: Erratum, lang: Language) -> Iterator[str]:
    labels = [f"  {label.in_language(lang)}:  " for label in LABELS]
    indent = max(map(len, labels))
    values = (entry.where, quoted(entry.printed), quoted(entry.right), EVIDENCE[entry.evidence], entry.effect)
    for label, value in zip(labels, values, strict=True):
        yield textwrap.fill(
            value.in_language(lang), _WIDTH, initial_indent=label.ljust(indent), subsequent_indent=" " * indent
        )


def _corrections(entry: Erratum, lang: Language) -> Iterator[str]:
    rows = [_HEADS] + [
        (
            Text(item.source, item.source.replace("example", "пример")),
            quoted("; ".join(item.place)),
            quoted(item.printed),
            quoted(item.right),
        )
        for item in entry.corrections
    ]
    for line in aligned([[cell.in_language(lang) for cell in row] for row in rows], "<<>>"):
        yield f"    {line}"
