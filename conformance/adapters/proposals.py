"""A manifest's `proposed`: what discovery guessed, which stands beside the verdict until the user deletes it."""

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
