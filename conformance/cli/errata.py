"""`oilcert errata`: the register of errors in the printed standards."""

import textwrap
from collections.abc import Iterator
from itertools import groupby

import click
from msgspec.structs import asdict

from conformance.cli.language import use_language
from conformance.cli.listing import aligned, print_json_list, print_lines
from conformance.errors import OilcertError, suggest
from conformance.standards import STANDARDS, standards_named
from conformance.standards.printed import Erratum, errata
from conformance.standards.printed.wording import CAVEAT, EVIDENCE, KINDS, LABELS, quoted
from conformance.text import LANGUAGES, Language, Text

_WIDTH = 100
_HEADS = (Text("source", "источник"), Text("place", "место"), Text("printed", "напечатано"), Text("right", "верно"))
_NO_ERRATUM = Text('There is no erratum "{name}". {hint}', "Записи «{name}» в перечне опечаток нет. {hint}")
_NONE_KNOWN = Text(
    "No errata are known: the text of this document was not available.",
    "Опечатки неизвестны: текст этого документа был недоступен.",
)
_SEE_ALL = Text("Leave it out to see all.", "Не указывайте её, чтобы увидеть весь перечень.")


@click.command("errata")
@click.argument("ids", nargs=-1, metavar="[ID]...")
@click.option("--standard", "standards", multiple=True, metavar="ID", help="Only this standard; may be repeated.")
@click.option(
    "--lang",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    default="en",
    show_default=True,
    help="The language of the entries.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the entries as a JSON list.")
def command(ids: tuple[str, ...], standards: tuple[str, ...], lang: Language, as_json: bool) -> None:
    """List the errors in the printed standards: what is printed, what is right, the evidence and the effect.

    Give the ID of an erratum, as a report cites it, to see that entry alone.

    \b
    oilcert errata gost-8.602/B.2 --lang ru
    """
    use_language(lang)
    entries = [entry for standard in standards_named(standards or STANDARDS) for entry in errata(standard)]
    if ids:
        entries = _selected(entries, ids)
    if as_json:
        print_json_list(_as_json(entry, lang) for entry in entries)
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
        (Text.verbatim(item.source), quoted("; ".join(item.place)), quoted(item.printed), quoted(item.right))
        for item in entry.corrections
    ]
    for line in aligned([[cell.in_language(lang) for cell in row] for row in rows], "<<>>"):
        yield f"    {line}"
