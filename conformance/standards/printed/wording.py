"""How an erratum is worded wherever it is shown."""

import re

from conformance.standards.printed.schema import Evidence, Kind
from conformance.text import Text

KINDS: dict[Kind, Text] = {
    "misprint": Text("misprint", "опечатка"),
    "rounding-edge": Text("rounding edge", "граница округления"),
    "whole-table": Text("whole table", "таблица в целом"),
    "text": Text("error in the text", "ошибка в тексте"),
}
EVIDENCE: dict[Evidence, Text] = {
    "official": Text("a published correction", "официальная поправка"),
    "other-edition": Text("another GOST prints it right", "в другом ГОСТе напечатано верно"),
    "calculation": Text("calculation or reading alone", "только расчёт или анализ текста"),
}
LABELS = (
    Text("Where", "Место"),
    Text("Printed", "Напечатано"),
    Text("Right", "Должно быть"),
    Text("Evidence", "Основание"),
    Text("Effect", "Влияние"),
)
CAVEAT = Text(
    "The texts were read from scans, so an error may be the printer's or the scanner's.",
    "Тексты получены со сканированных копий: ошибка может быть как типографской, так и внесённой при распознавании.",
)


def quoted(digits: str) -> Text:
    """What a standard prints, with each language's decimal sign."""
    return Text(digits, re.sub(r"(?<=\d)\.(?=\d)", ",", digits))
