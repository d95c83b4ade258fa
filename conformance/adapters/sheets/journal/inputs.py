"""Which columns hold the inputs of a result. Where two could, the user is asked."""

from collections.abc import Sequence

from conformance.adapters.labels import read_label
from conformance.adapters.questions import Option
from conformance.adapters.sheets.journal.choices import Choices
from conformance.adapters.sheets.journal.columns import Column, Section
from conformance.adapters.sheets.journal.request import Link
from conformance.standards import Input
from conformance.text import Text

STATED_AT = {"15": 15.0, "20": 20.0, "60f": (60 - 32) / 1.8}
_MEASURED = ("rho", "reading")
_OF_DENSITY = ("densitometer", "laboratory")

_WHICH = Text("which column holds {what}?", "в каком столбце находится {what}?")
_WHAT = {
    "rho": Text("the measured density", "измеренная плотность"),
    "t": Text("the temperature at which the density was measured", "температура при измерении плотности"),
    "p": Text("the pressure at which the density was measured", "давление при измерении плотности"),
    "t2": Text("the temperature at which the volume was measured", "температура при измерении объёма"),
    "p2": Text("the pressure at which the volume was measured", "давление при измерении объёма"),
}
_NO_PRESSURE = Option("0", Text("none: the pressure is atmospheric", "ни в каком: давление атмосферное"))
_ATMOSPHERIC = Text(
    "The log gives no pressure for the column {column}, so it is taken as atmospheric (0 MPa gauge).",
    "Для столбца {column} давление в журнале не указано и принято атмосферным (избыточное 0 МПа).",
)
_CALIBRATED = Text("at which temperature is the hydrometer calibrated?", "при какой температуре градуирован ареометр?")
_WHICH_PRESSURE = Text(
    "there is no column of pressure, but a line mentions it. Give it in MPa as --column {key}=NUMBER, or choose:",
    "столбца давления нет, но оно упомянуто в тексте. Укажите его в МПа как --column {key}=ЧИСЛО или выберите:",
)


class LackingError(Exception):
    """The table has nothing for this input."""

    def __init__(self, item: Input) -> None:
        self.item = item


class Inputs:
    def __init__(self, section: Section, choices: Choices, lines: list[str], columns: list[Column]) -> None:
        self._section, self._choices, self._lines, self._columns = section, choices, lines, columns
        self.sources: Sequence[Column] = [column for column in columns if set(column.label.inputs) & set(_MEASURED)]
        """The densities from which the others were calculated."""
        self.has_two_places = False
        """The density is brought from where it was measured, so `t` and `p` are not those of a factor."""

    def bind(self, link: Link, *, through_base: bool = False) -> None:
        """Fill in what the link lacks. With `through_base`, a density at 15 °C stands for one measured at 15 °C."""
        names = link.operation.input_names
        for item in sorted(link.operation.inputs, key=lambda item: item.quantity != "density"):
            if item.name in link.inputs or item.name in link.constants:
                continue
            if item.name in _MEASURED and through_base:
                self._through_base(link, item)
                continue
            if item.name in _MEASURED:
                found = self._pick(link, item, "rho", self._others(link, self.sources), link.result.tags)
                if not link.named and isinstance(found, Column) and _is_reading(found) != (item.name == "reading"):
                    raise LackingError(item)
            elif item.name == "t_cal":
                found = self._calibration(link, item)
            elif item.name in ("t", "p", "t1", "p1") and set(names) & set(_MEASURED):
                found = self._condition(link, item, item.name[0], of_density=True)
            elif item.name in ("t", "p", "t2", "p2"):
                key = item.name[0] + "2" if self.has_two_places else item.name
                found = self._condition(link, item, key, of_density=False)
            else:
                found = self._pick(link, item, item.name, self._holding(link, item.name), link.result.tags)
            if isinstance(found, Column):
                link.inputs[item.name] = found
            else:
                link.constants[item.name] = found

    def _others(self, link: Link, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if column is not link.result]

    def _holding(self, link: Link, name: str) -> list[Column]:
        return [column for column in self._others(link, self._columns) if name in column.label.inputs]

    def _through_base(self, link: Link, item: Input) -> None:
        for state, temperature in STATED_AT.items():
            stated = [column for column in self._others(link, self._columns) if column.label.quantity == "density"]
            if item.name == "rho" and (stated := [column for column in stated if column.label.state == state]):
                found = self._pick(link, item, stated[0].label.inputs[0], stated, link.result.tags)
                if isinstance(found, Column):
                    link.inputs[item.name] = found
                    t, p = ("t1", "p1") if "t1" in link.operation.input_names else ("t", "p")
                    link.constants |= {t: temperature, p: 0.0}
                    return
        raise LackingError(item)

    def _condition(self, link: Link, item: Input, key: str, *, of_density: bool) -> Column | float:
        density = next((link.inputs[name] for name in _MEASURED if name in link.inputs), None)
        rivals, tags = self._holding(link, item.name[0]), link.result.tags
        stated = (density if of_density else link.result) if item.quantity == "temperature" else None
        if stated and stated.label.at is not None and self._choices.answer(self._section, key) is None:
            return stated.label.at
        if of_density:
            tags &= density.tags if density else frozenset()
            place = density.label.place if density else None
            if place == "laboratory" or (density and _is_reading(density)):
                # A sample has left the line or tank.
                rivals = [column for column in rivals if column.label.place in (None, "laboratory")]
            if item.name != key:
                rivals = [column for column in rivals if column.label.step != 2] or rivals
            likeliest = [column for column in rivals if column.label.place in ([place] if place else _OF_DENSITY)]
            likeliest = likeliest or [column for column in rivals if column.label.state == "observed"]
        else:
            rivals, likeliest = self._at_volume(link, item, rivals), []
        if item.quantity == "pressure" and not self._choices.answered(self._section, key) and not link.named:
            return self._pressure(link, item, key, rivals, tags, likeliest)
        if not rivals and not link.named and self._choices.answered(self._section, key) == []:
            unknown = [column for column in self._section.columns if column.is_unknown and not column.may_be_density]
            if unknown and not self._holding(link, item.name[0]):
                return self._ask(item, key, unknown)
        return self._pick(link, item, key, rivals, tags, likeliest)

    def _at_volume(self, link: Link, item: Input, rivals: list[Column]) -> list[Column]:
        first = link.inputs.get(item.name[0] + "1")
        if first and link.result.label.quantity == "density" and item.quantity == "temperature":
            rivals = [column for column in rivals if column is not first]
        if first and first.label.step == 1 and (later := [column for column in rivals if column.label.step == 2]):
            return later if link.result.label.step is None else rivals
        if not self.has_two_places:
            return rivals
        brought_to = link.result.label.place if link.result.label.state == "converted" else None
        rivals = [column for column in rivals if column.label.place not in set(_OF_DENSITY) - {brought_to}]
        for places in ([link.result.label.place], ["meter", "tank"]):
            if placed := [column for column in rivals if column.label.place and column.label.place in places]:
                return placed
        # The density's own temperature is named, so the plain one is the other.
        return [column for column in rivals if column.label.state != "observed"] or rivals

    def _pressure(
        self, link: Link, item: Input, key: str, rivals: list[Column], tags: frozenset[str], likeliest: list[Column]
    ) -> Column | float:
        answer = self._choices.answered(self._section, key)
        if isinstance(answer, float):
            return answer
        temperature = link.inputs.get("t" + item.name[1:])
        place = temperature.label.place if temperature else None
        rivals = [column for column in rivals if not (column.may_be_barometer and column.label.unit == "mmHg")]
        is_elsewhere = len(rivals) == 1 and temperature and self._may_be_elsewhere(rivals[0], temperature, key)
        if is_elsewhere or any(column.may_be_barometer for column in rivals):
            return self._ask(item, key, rivals, other=_NO_PRESSURE)
        if rivals:
            return self._pick(link, item, key, rivals, tags, likeliest)
        if any("p" in column.label.inputs for column in self._section.misprinted):
            raise LackingError(item)
        if place not in ("laboratory", "tank"):
            unknown = [column for column in self._section.columns if column.is_unknown and not column.may_be_density]
            if doubtful := [column for column in self._holding(link, "p") if not column.may_be_barometer] or unknown:
                return self._ask(item, key, doubtful, other=_NO_PRESSURE)
            if any("p" in read_label(line).inputs and read_label(line).unit for line in self._lines):
                options = {_NO_PRESSURE.value: _NO_PRESSURE.label}
                self._choices.setting(self._section, key, _WHICH_PRESSURE.format(key=key), options)
        link.assumed[item.name] = _ATMOSPHERIC.format(column=link.result.title)
        return 0.0

    def _may_be_elsewhere(self, pressure: Column, temperature: Column, key: str) -> bool:
        """The only pressure is often the meter's, while the density is that of an open sample."""
        place, own = temperature.label.place, pressure.label.place
        if place and own:
            return place != own
        temperatures = sum("t" in column.label.inputs for column in self._columns)
        return place in ("laboratory", "tank") or (key == "p" and self.has_two_places and temperatures > 1)

    def _calibration(self, link: Link, item: Input) -> Column | float:
        rivals = self._holding(link, item.name)
        if rivals or link.named or self._choices.answered(self._section, item.name):
            return self._pick(link, item, item.name, rivals, link.result.tags)
        labels = [link.inputs["reading"].label, *map(read_label, self._lines)]
        stated = {label.state for label in labels if "calibration" in label.marks} & {"15", "20"}
        if len(stated) == 1 and self._choices.answer(self._section, item.name) is None:
            return STATED_AT[str(stated.pop())]
        options = {str(choice): Text.verbatim(f"{choice} °C") for choice in item.choices}
        return float(self._choices.setting(self._section, item.name, _CALIBRATED, options))

    def _pick(
        self,
        link: Link,
        item: Input,
        key: str,
        rivals: list[Column],
        tags: frozenset[str],
        likeliest: Sequence[Column] = (),
    ) -> Column | float:
        own = self._of_its_group(link.result, rivals, tags)
        answer = self._choices.answered(self._section, key)
        if answer == [] and item.name != key and (item.name in ("t1", "p1", "reading") or link.named):
            answer = self._choices.answered(self._section, item.name)
        # One answer cannot be meant for several lines side by side.
        if own and (answer == [] or self._twins(link.result) != [link.result]):
            return own
        if isinstance(answer, float):
            return answer
        rivals = answer or rivals
        if not rivals:
            raise LackingError(item)
        return rivals[0] if len(rivals) == 1 else self._ask(item, key, rivals, likeliest)

    def choose(self, link: Link, item: Input, rivals: list[Column]) -> Column:
        """Of the columns that answer to the heading that was given."""
        own = rivals[0] if len(rivals) == 1 else self._of_its_group(link.result, rivals, link.result.tags)
        return own or self._ask(item, item.name, rivals)

    def _ask(
        self, item: Input, key: str, rivals: list[Column], likeliest: Sequence[Column] = (), other: Option | None = None
    ) -> Column:
        is_plain = key in ("t", "p") and not self.has_two_places
        what = _WHAT[key] if key in _WHAT and not is_plain else Text.verbatim(f"{key} (") + item.meaning + _CLOSE
        suggested = likeliest[0] if len(likeliest) == 1 else None
        return self._choices.column(self._section, key, _WHICH.format(what=what), rivals, suggested, other)

    def _twins(self, result: Column) -> list[Column]:
        meaning = (result.label.quantity, result.label.state)
        return [column for column in self._section.columns if (column.label.quantity, column.label.state) == meaning]

    def _of_its_group(self, result: Column, rivals: list[Column], tags: frozenset[str]) -> Column | None:
        """The one that the headings put with the result, or that has its place in a repeated set of columns."""
        if len(rivals) < 2:
            return None
        first, second = sorted((len(column.tags & tags) for column in rivals), reverse=True)[:2]
        if first > second:
            return max(rivals, key=lambda column: len(column.tags & tags))
        repeats = [column for column in self._section.columns if column.parts == result.parts]
        if len(repeats) == len(rivals) and len({column.parts for column in rivals}) == 1 and result in repeats:
            return rivals[repeats.index(result)]
        return None


_CLOSE = Text.verbatim(")")


def _is_reading(column: Column) -> bool:
    return "reading" in column.label.inputs
