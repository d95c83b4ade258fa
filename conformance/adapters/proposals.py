"""What discovery guessed or could not wire, and what the user overruled. Each stands beside the verdict."""

from msgspec import Struct, field
from msgspec.structs import asdict

from conformance.data.description import Note
from conformance.text import Text

ASPECTS = {
    "standards": Text("the standard ({names})", "стандарт ({names})"),
    "operations": Text("what is calculated ({names})", "вычисляемая величина ({names})"),
    "order": Text("the order of arguments ({names})", "порядок аргументов ({names})"),
    "units": Text("units ({names})", "единицы ({names})"),
    "constants": Text("the values of constants ({names})", "значения констант ({names})"),
    "resolution": Text("the rounding of results ({names})", "округление результатов ({names})"),
    "ranges": Text("ranges ({names})", "диапазоны ({names})"),
}
_UNCONFIRMED = Text(
    "The calculator does not state the following, which oilcert proposed and nobody has confirmed: {what}. "
    'Check it against the calculator\'s documents, then delete "proposed" from the manifest.',
    "Следующие сведения программой не заявлены, предложены oilcert и не подтверждены: {what}. Сверьте их "
    "с документацией программы и удалите «proposed» из манифеста.",
)
_DIFFERING = Text(
    "These results of the calculator are outside the verdict, and in trial calls they differed from the reference: "
    "{names}.",
    "Заключение не распространяется на следующие результаты программы, которые в пробных вызовах разошлись "
    "с опорными: {names}.",
)
_UNREACHED = Text(
    "By their names these functions of the calculator also calculate, and they were not tested: {names}.",
    "Судя по именам, вычисления выполняют и следующие функции программы, которые не проверялись: {names}.",
)
_PRODUCTS = Text(
    "The calculator also offers these products or modes, which were not tested: {names}.",
    "Программа рассчитана и на следующие продукты или режимы, для которых проверка не проводилась: {names}.",
)
_OVERRULED = Text(
    "The calculator was wired by hand otherwise than its own names and labels state, which can hide a fault: {names}.",
    "Программа подключена вручную иначе, чем следует из её собственных имён и подписей, что может скрывать ошибку: "
    "{names}.",
)
_MOST_NAMED = 8


class Proposed(Struct, kw_only=True):
    """By aspect: the standards, operations, inputs or constants whose wiring is a guess."""

    standards: list[str] = field(default_factory=list)
    operations: list[str] = field(default_factory=list)
    order: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    constants: list[str] = field(default_factory=list)
    resolution: list[str] = field(default_factory=list)
    ranges: list[str] = field(default_factory=list)

    def reservations(self) -> list[Note]:
        parts = [ASPECTS[aspect].format(names=", ".join(names)) for aspect, names in asdict(self).items() if names]
        return [Note("proposed", _UNCONFIRMED.format(what=Text.verbatim("; ").join(parts)))] if parts else []


class Untested(Struct, kw_only=True):
    """What the calculator offers and the manifest does not reach."""

    differing: list[str] = field(default_factory=list)
    unreached: list[str] = field(default_factory=list)
    products: list[str] = field(default_factory=list)

    def reservations(self) -> list[Note]:
        return [
            *_naming("untested-differs", _DIFFERING, self.differing),
            *_naming("untested-unreached", _UNREACHED, self.unreached),
            *_naming("untested-products", _PRODUCTS, self.products),
        ]


def overruling(names: list[str]) -> list[Note]:
    return _naming("overruled", _OVERRULED, names)


def _naming(code: str, said: Text, names: list[str]) -> list[Note]:
    listed = "; ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))
    return [Note(code, said.format(names=listed))] if names else []
