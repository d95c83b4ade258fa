"""The adapters' usual words about a case, in Russian. They are stored in English, around the calculator's own."""

import re
from collections.abc import Iterable

from conformance.text import Text

_PHRASES = {
    r"^the process exited with status (\w+)": r"процесс завершился с кодом \1",
    r"^the process was ended by signal (\d+)": r"процесс прерван сигналом \1",
    r"^no answer within (\d+)\.(\d+) s": r"нет ответа за \1,\2 с",
    r"^no answer within (\d+) s": r"нет ответа за \1 с",
    r"; its stderr ends:": "; конец потока ошибок:",
    r"^the value is (\S+), not a finite number": r"получено \1, а не конечное число",
    r"^the value (.*) is no number$": r"получено \1, а не число",
    r"^the value (.*) is text with a comma: .*": r"получен текст с запятой \1, а нужно число",
    r"^(\w+) gave status (-?\d+)": r"функция \1 вернула код \2",
    r"^(.+![A-Z]+\d+) shows ": r"в ячейке \1 значение ",
    r'^row (\d+), column (".*"): the cell is empty.*': r"строка \1, столбец \2: ячейка пуста или в ней ошибка формулы",
    r'^row (\d+), column (".*"): the calculator gave an error$': r"строка \1, столбец \2: программа выдала ошибку",
    r"^The row of case (\d+) (\(\S+\)) is missing from the sheet": r"В бланке нет строки точки № \1 \2",
    r"^Row (\d+): the inputs, the operation or the id were changed.*": r"Строка \1 изменена, и результат не учтён.",
    r"^Rows (.*) are the same case with different answers.*": r"Строки \1: одна точка с разными результатами.",
}


def translated(lines: Iterable[str]) -> list[Text]:
    """Only the first line can be ours; the rest is the calculator's stderr."""
    texts = [Text.verbatim(line) for line in lines]
    for english, russian in _PHRASES.items() if texts else ():
        texts[0] = Text(texts[0].en, re.sub(english, russian, texts[0].ru, count=1))
    return texts
