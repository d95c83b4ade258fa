"""The Russian of click's own headings, prompts and errors.

Click passes each through gettext, whose language can be chosen only by environment variables. The calculator would
inherit those, so the two functions are replaced in click's modules instead.
"""

import sys

from conformance.text import Terminal, Text

WORDS = (
    Text("Usage:", "Вызов:"),
    Text("Options", "Параметры"),
    Text("default: {default}", "по умолчанию: {default}"),
    Text("required", "обязателен"),
    Text("Try '{command} {option}' for help.", "Справка: {command} {option}"),
    Text("Error: {message}", "Ошибка: {message}"),
    Text("Aborted!", "Прервано."),
    Text("Missing argument", "Не указан аргумент"),
    Text("Missing option", "Не указан параметр"),
    Text("Choose from:\n\t{choices}", "Выберите из списка:\n\t{choices}"),
    Text("Got unexpected extra argument ({args})", "Лишний аргумент: {args}"),
    Text("Got unexpected extra arguments ({args})", "Лишние аргументы: {args}"),
    Text("No such option {name!r}.", "Параметра {name!r} нет."),
    Text("Did you mean {possibility}?", "Возможно, имелось в виду {possibility}?"),
    Text("(Did you mean one of: {possibilities}?)", "Похожие параметры: {possibilities}."),
    Text("Option {name!r} does not take a value.", "Параметр {name!r} указывается без значения."),
    Text("Option {name!r} requires an argument.", "После {name!r} нужно указать значение."),
    Text("Invalid value: {message}", "Недопустимое значение: {message}"),
    Text("Invalid value for {param_hint}: {message}", "Недопустимое значение {param_hint}: {message}"),
    Text("{value!r} is not one of {choices}.", "{value!r} нет среди вариантов {choices}."),
    Text("{value} is not in the range {range}.", "{value} вне диапазона {range}."),
    Text("Repeat for confirmation", "Повторите для подтверждения"),
    Text("Error: The two entered values do not match.", "Ошибка: введённые значения не совпадают."),
    # As click words them before 8.4.
    Text("No such option: {name}", "Параметра {name} нет."),
    Text("(Possible options: {possibilities})", "Похожие параметры: {possibilities}."),
    Text("Error: {e.message}", "Ошибка: {e.message}"),
    # Click fills the second field with an English noun, and ".0" cuts it to nothing. Its numbers here are all whole.
    Text("{value!r} is not a valid {number_type}.", "{value!r} — не целое число.{number_type:.0}"),
    Text("{name} {filename!r} is not readable.", "нет доступа к {filename!r}.{name:.0}"),
)
_BY_ENGLISH = {text.en: text for text in WORDS}
_MODULES = ("core", "decorators", "exceptions", "formatting", "parser", "termui", "types")


def translate_click() -> None:
    def gettext(english: str) -> str:
        return _BY_ENGLISH[english].in_language(Terminal.language()) if english in _BY_ENGLISH else english

    def ngettext(one: str, many: str, count: int) -> str:
        return gettext(one if count == 1 else many)

    for name in _MODULES:
        vars(sys.modules[f"click.{name}"]).update(_=gettext, ngettext=ngettext)
