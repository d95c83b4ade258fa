"""Standards, operations and inputs in words and symbols, for readers who never see an identifier."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from conformance.standards import OPERATIONS, STANDARDS, Operation, find_standard
from conformance.text import Language, Text

QUANTITIES = {
    "density": Text("density", "плотность"),
    "temperature": Text("temperature", "температура"),
    "fahrenheit": Text("temperature", "температура"),
    "pressure": Text("pressure", "давление"),
    "pressure_kpa": Text("pressure", "давление"),
    "volume": Text("volume", "объём"),
    "mass": Text("mass", "масса"),
}

_COMMA, _SEMICOLON = Text.verbatim(", "), Text.verbatim("; ")
_QUOTED = Text("“{x}”", "«{x}»")
_WITH = Text.verbatim("{title} ({x})")
_ALL = Text("all tested operations", "все проверенные операции")
_LISTED_WHOLE = 3

_BY_ID = {operation.id: operation for operation in OPERATIONS}
_BY_NAME = {operation.name: operation for operation in reversed(OPERATIONS)}
_SYMBOLS = {item.name: item.symbol or item.name for operation in OPERATIONS for item in operation.inputs}
_ID = "|".join(map(re.escape, sorted(_BY_ID, key=len, reverse=True)))
# What is quoted, or is part of a file's name, a call or a setting, is somebody's literal text.
# Long patterns are left for `re` to compile at their first use, which most runs never reach.
_NAMES = (
    r'"[^"]*"|«[^»]*»|“[^”]*”|(?<![\w./\\=-])(?:'
    rf"(?P<ids>(?:{_ID})(?:, (?:{_ID}))*)|(?P<name>{'|'.join([*_BY_NAME, *_SYMBOLS])})"
    r")(?![\w(/\\=]|\.\w)"
)
_KEYS = {name: standard.title for name, standard in STANDARDS.items()} | QUANTITIES
_KEYS |= {"result": Text("result", "результат")}
_KEY = rf"(?<=[( ])(?:{'|'.join(map(re.escape, _KEYS))})(?=[,)])"
_OPERATIONS_KEY = rf"\b({'|'.join(_BY_NAME)})\.(?=\w)"
_SAID_TWICE = re.compile(r"([“«]([^”»]+)[”»]) \(\2\)")
_TYPED_ASIDE = re.compile(r" \((?:--[a-z][^()]*|quick)\)")
_TYPED = re.compile(r'(?<![\w-])--[a-z]|"proposed"|«proposed»')
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZА-ЯЁ])")


def symbol(name: str) -> str:
    return _SYMBOLS.get(name, name)


def capitalised(words: Text) -> Text:
    """A Greek symbol keeps its case."""
    return Text(*(re.sub("^[“«]?[a-zа-яё]", lambda first: first[0].upper(), part) for part in (words.en, words.ru)))


def operations_of_ids(ids: Iterable[str]) -> list[Operation]:
    return [_BY_ID[name] for name in ids]


def operation_words(operation: Operation) -> Text:
    """For the middle of a sentence."""
    return _QUOTED.format(x=operation.short_name)


def titles(standards: Iterable[str]) -> Text:
    """With the classes of product of one document under one title."""
    families = defaultdict(list)
    for standard in map(find_standard, dict.fromkeys(standards)):
        families[standard.family_title or standard.title].append(standard.product)
    return _COMMA.join(
        _WITH.format(title=title, x=_COMMA.join(filter(None, products))) if any(products) else title
        for title, products in families.items()
    )


def alike(operations: Iterable[Operation]) -> list[tuple[list[str], list[Operation]]]:
    """The operations by standard, with the classes of one document together where they have the same ones."""
    own: dict[str, list[Operation]] = defaultdict(list)
    for operation in operations:
        own[operation.standard].append(operation)
    groups: dict[tuple[str, ...], tuple[list[str], list[Operation]]] = {}
    for name, listed in own.items():
        key = (find_standard(name).family or name, *(operation.name for operation in listed))
        groups.setdefault(key, ([], listed))[0].append(name)
    return list(groups.values())


def named(ids: Iterable[str], among: Collection[str] = ()) -> Text:
    """Operations in a sentence. `among` are those of the whole run, so that what goes without saying is left out."""
    tested = operations_of_ids(among)
    parts = []
    for standards, operations in alike(operations_of_ids(dict.fromkeys(ids))):
        whole = len(operations) * len(standards) == sum(item.standard in standards for item in tested)
        words = _ALL if whole and len(operations) > _LISTED_WHOLE else _COMMA.join(map(operation_words, operations))
        if tested and {item.standard for item in tested} <= set(standards):
            return words
        parts.append(Text("{x} of {title}", "{x} по {title}").format(x=words, title=titles(standards)))
    return _SEMICOLON.join(parts)


def in_words(text: Text, among: Collection[str] = ()) -> Text:
    """A stored sentence with words and symbols for its identifiers.

    A name such as "expansion" is an English word too. It is an identifier only if the Russian has it as well.

    >>> in_words(Text("The expansion at rho15: density_to_15.", "Расширение при rho15: density_to_15.")).en
    'The expansion at ρ15: “density to 15 °C”.'
    """
    identifiers = {match["name"] for match in re.finditer(_NAMES, text.ru)}

    def replaced(lang: Language) -> str:
        def words(match: re.Match[str]) -> str:
            name = match["name"]
            if match["ids"]:
                return named(match["ids"].split(", "), among).in_language(lang)
            if not name or name not in identifiers:
                return match[0]
            return _SYMBOLS[name] if name in _SYMBOLS else operation_words(_BY_NAME[name]).in_language(lang)

        return _SAID_TWICE.sub(r"\1", re.sub(_NAMES, words, text.in_language(lang)))

    return Text(replaced("en"), replaced("ru"))


def keys_in_words(text: Text) -> Text:
    """A sentence that lists a manifest's keys, with words for those that `in_words` leaves.

    >>> keys_in_words(Text.verbatim("(gost-8.602); (pressure, density_at.result)")).ru.replace("\\xa0", " ")
    '(ГОСТ 8.602-2010); (давление, density_at: результат)'
    """

    def replaced(lang: Language) -> str:
        parted = re.sub(_OPERATIONS_KEY, r"\1: ", text.in_language(lang))
        return re.sub(_KEY, lambda key: _KEYS[key[0]].in_language(lang), parted)

    return Text(replaced("en"), replaced("ru"))


def without_flags(text: Text) -> Text:
    """Without the asides and the later sentences that tell what to type.

    >>> without_flags(Text.verbatim("They pass (--errata accept). Few did. Use --seed fresh.")).en
    'They pass. Few did.'
    """

    def kept(words: str) -> str:
        first, *rest = _SENTENCE_END.split(_TYPED_ASIDE.sub("", words))
        return " ".join([first, *(sentence for sentence in rest if not _TYPED.search(sentence))])

    return Text(kept(text.en), kept(text.ru))


def first_and_rest(text: Text) -> tuple[Text, Text]:
    """The first sentence, and the others."""
    en, ru = ([*_SENTENCE_END.split(words, maxsplit=1), ""] for words in (text.en, text.ru))
    return Text(en[0], ru[0]), Text(en[1], ru[1])


def legend(operations: Iterable[Operation]) -> Text:
    """What each symbol of these operations' inputs stands for."""
    meanings: dict[str, dict[Text, Text]] = defaultdict(dict)
    for item in (item for operation in operations for item in operation.inputs):
        meanings[item.symbol][item.meaning] = QUANTITIES.get(item.quantity, item.meaning)
    # A symbol that means one thing here and another there is explained by its quantity.
    shown = {name: next(iter(found if len(found) == 1 else found.values())) for name, found in meanings.items()}
    parts = (Text("{x}, {what}", "{x}\xa0— {what}").format(x=name, what=in_words(what)) for name, what in shown.items())
    return Text("Symbols: {x}.", "Обозначения: {x}.").format(x=_SEMICOLON.join(parts))
