"""Write the sample reports, the errata register and the README's picture: `python reports/regenerate.py`."""

from collections.abc import Iterator
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import msgspec
from PIL import Image

import conformance
from conformance.data.identity import read_details
from conformance.data.options import Options
from conformance.data.programme import Programme, parse_programme, programme_text
from conformance.data.results import Results, load_results
from conformance.files.atomic import write_file
from conformance.job.job import FrontEnd, Job, one_copy
from conformance.job.programme import draft_programme
from conformance.reports import render_document
from conformance.reports.document import Document, Head
from conformance.reports.pdf import first_page_png
from conformance.reports.programme import programme_document
from conformance.reports.protocol import protocol
from conformance.standards import STANDARDS
from conformance.standards.printed import Erratum, errata
from conformance.standards.printed.wording import CAVEAT, EVIDENCE, KINDS, LABELS, quoted
from conformance.text import LANGUAGES, Language, Text

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "reports"
EXAMPLES = ROOT / "examples"
PROGRAMME = FOLDER / "results" / "programme.ru.json"
PICTURE = ROOT / "docs" / "images" / "report.png"


class Sample(NamedTuple):
    name: str
    calculator: str
    details: str | None
    ops: tuple[str, ...]
    lang: Language
    formats: tuple[str, ...]
    programme: Path | None = None

    @property
    def results_file(self) -> Path:
        return FOLDER / "results" / f"{self.name}.json"


_CUSTODY_TRANSFER = ("density_at", "density_to_15", "density_to_20", "hydrometer_to_20", "table_density")
_FORMULAS = ("density_at", "density_to_15", "density_to_20", "convert", "expansion", "compressibility")
SAMPLES = (
    Sample("conforming", "calculator.py", "details.yaml", _FORMULAS, "en", ("html", "md")),
    Sample("failing", "wrong_constant.py", None, (), "en", ("html", "md", "pdf")),
    Sample(
        "protocol.ru", "calculator.py", "details.ru.yaml", _CUSTODY_TRANSFER, "ru", ("html", "pdf", "docx"), PROGRAMME
    ),
)

_REGISTER = Text("Errata register", "Перечень опечаток и ошибок")
_SUBJECT = Text(
    "Where the printed standards disagree with their own formulas, or with themselves",
    "Места, в которых текст и таблицы стандартов расходятся с их формулами или между собой",
)
_UNOFFICIAL = Text(
    "An entry is this project’s finding, and no official correction, unless its evidence says so.",
    "Записи составлены в проекте oilcert и не являются официальными поправками, если в основании не указано иное.",
)
_CORRECTION_HEADS = (
    Head(Text("Source", "Источник"), 25),
    Head(LABELS[0], 45),
    Head(LABELS[1], 15, numeric=True),
    Head(LABELS[2], 15, numeric=True),
)


def run(sample: Sample) -> Results:
    results = conformance.check(
        EXAMPLES / "python" / sample.calculator,
        standards=["gost-8.602"],
        ops=sample.ops,
        details=EXAMPLES / sample.details if sample.details else None,
        programme=sample.programme,
    )
    if sample.details:
        # Else the protocol would be dated before its tests.
        results.details.protocol_date = results.started[:10]
    return results


def draft(sample: Sample) -> Programme:
    options = Options(standards=("gost-8.602",), ops=sample.ops)
    with one_copy(Job(EXAMPLES / "python" / sample.calculator, options), FrontEnd()) as (_, _, description):
        return draft_programme(description, options, read_details(EXAMPLES / str(sample.details)))


def register(lang: Language) -> Document:
    # The register has no date of its own, and the clock's would change the file at every run.
    document = Document(lang, datetime.fromtimestamp(0, UTC))
    document.cover(_REGISTER, _SUBJECT)
    document.paragraph(Text.verbatim(" ").join([CAVEAT, _UNOFFICIAL]))
    kinds = (Head(document.say(kind).capitalize(), 18, numeric=True) for kind in KINDS.values())
    heads = [Head(Text("Standard", "Документ"), 28), *kinds]
    rows = [
        document.row(standard.title, *(str(sum(entry.kind == kind for entry in errata(name))) for kind in KINDS))
        for name, standard in STANDARDS.items()
        if errata(name)
    ]
    document.table(heads, [("", rows)])
    for name in filter(errata, STANDARDS):
        document.section(STANDARDS[name].title)
        for entry in errata(name):
            _write_entry(document, entry)
    return document


def _write_entry(document: Document, entry: Erratum) -> None:
    document.heading(Text.verbatim("{id} ({kind})").format(id=entry.id, kind=KINDS[entry.kind]))
    values = (entry.where, quoted(entry.printed), quoted(entry.right), EVIDENCE[entry.evidence], entry.effect)
    document.fields(zip(LABELS, values, strict=True))
    if len(entry.corrections) > 1:
        rows = [
            document.row(_source(item.source), *map(quoted, ("; ".join(item.place), item.printed, item.right)))
            for item in entry.corrections
        ]
        document.table(_CORRECTION_HEADS, [("", rows)])


def _source(source: str) -> Text:
    return Text(source, source.replace("example", "пример").replace("table", "таблица"))


def documents() -> Iterator[tuple[Path, Document]]:
    """Each file of this folder, and what it should hold, given the stored results."""
    for sample in SAMPLES:
        results = load_results(sample.results_file)
        for name in sample.formats:
            yield FOLDER / f"{sample.name}.{name}", protocol(results, sample.lang, pictures=name != "md")
    yield FOLDER / "programme.ru.pdf", programme_document(parse_programme(programme_text(PROGRAMME)), "ru")
    for lang in LANGUAGES:
        for name in ("md", "html"):
            yield FOLDER / f"errata{'' if lang == 'en' else '.' + lang}.{name}", register(lang)


def main() -> None:
    for sample in SAMPLES:
        if sample.programme:
            write_file(sample.programme, draft(sample).as_text().encode("utf-8"))
        write_file(sample.results_file, msgspec.json.encode(run(sample)) + b"\n")
    for path, document in documents():
        write_file(path, render_document(document, path.suffix[1:]))
    page = Image.open(BytesIO(first_page_png(protocol(load_results(SAMPLES[0].results_file), "en"), 100)))
    picture = BytesIO()
    page.convert("RGB").quantize(64).save(picture, "PNG", optimize=True)
    write_file(PICTURE, picture.getvalue())
    print(f"Wrote {FOLDER.relative_to(ROOT)} and {PICTURE.relative_to(ROOT).as_posix()}.")


if __name__ == "__main__":
    main()
