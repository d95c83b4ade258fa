"""What the results hold about one operation."""

from typing import Literal

from msgspec import Struct, field

from conformance.text import Text

CheckVerdict = Literal["pass", "fail", "inconclusive"]
Unproven = Literal["no-calculation", "coarse-inputs", "mostly-left-out", "in-doubt"]


class Case(Struct, kw_only=True):
    inputs: dict[str, float]
    expected: float
    """The reference; where the rules accept several values, the one nearest to the answer."""
    value: float | None
    error: float | None
    """Value less expected, in the check's `error_unit`."""
    verdict: CheckVerdict
    status: Literal["unanswered", "answered", "error", "crash", "timeout"]
    message: str = ""
    """The calculator's own words, or what became of it. Untrusted text."""
    message_ru: str = ""
    """Empty where there is nothing of ours to translate."""
    misprint: str | None = None
    """The erratum whose printed value the answer matches."""
    row: int | None = None
    """The row of the sheet or log."""
    place: str = ""
    """The worksheet and column of that row, where a log has several."""
    relative_error: float | None = None
    """In percent of `expected`. None on a scale whose zero is arbitrary, such as °C or °API."""

    @property
    def words(self) -> Text:
        return Text(self.message, self.message_ru or self.message)


class InputScope(Struct, kw_only=True):
    name: str
    unit: Text
    tested: tuple[float, float] | None
    declared: tuple[float, float]
    full: tuple[float, float]
    narrowed: bool
    """The calculator declared less than the full range."""
    resolution: float | None = None
    """The declared step to which a log recorded it, or in which a live calculator takes it."""
    step_from: tuple[str, float] | None = None
    """The standard allows it at most so far from that other input."""
    at_most: str | None = None
    """The standard never has it above that other input."""


class CaseKinds(Struct, kw_only=True):
    """Distinct answered cases of each kind. The first four are parts of `planned`, and may overlap."""

    printed: int = 0
    range_ends: int = 0
    """With an input at an end of its declared range."""
    landmarks: int = 0
    """With an input exactly at a value where programs tend to branch."""
    table_nodes: int = 0
    """Asked because the level takes in every node of the full tables."""
    planned: int = 0
    """Fixed before any answer: the plan's cases, or the rows of a sheet or log."""
    properties: int = 0
    search: int = 0
    reduction: int = 0


class Cells(Struct, kw_only=True):
    """How much of a look-up's table the answered cases read."""

    asked: int
    total: int
    """In the declared ranges."""


class ErrorMap(Struct, kw_only=True):
    """The largest share of the limit used in each cell of an even grid over two inputs."""

    x: str
    y: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    limit_used: list[list[float | None]]
    """Indexed [y][x]. None where no number was answered."""
    failed: list[tuple[int, int]]
    """The (y, x) cells that hold a failed case, with or without a number."""


class ErrorProfile(Struct, kw_only=True):
    """The lowest and highest signed error in even bins along one input."""

    input: str
    range: tuple[float, float]
    lowest: list[float | None]
    highest: list[float | None]


class Rounding(Struct, kw_only=True):
    """How a declared resolution was treated."""

    resolution: float
    judged_before_rounding: bool
    """If not, an error between the tolerance and the tolerance plus half the resolution is inconclusive."""
    changeover_cases: int


class Planned(Struct, kw_only=True):
    """The planned cases alone. Unlike follow-up cases they do not depend on the answers, so runs can be compared.

    A set of cases is a bit for each, first case in the highest bit, without trailing zero bytes, in base64.
    """

    cases: int
    failed: int
    max_error: float | None
    excess: float
    """The sum, over failed cases with a number, of the tolerances by which each exceeds its limit."""
    failed_cases: bytes
    numberless_cases: bytes
    """Failed by an error, a crash or a time-out."""
    doubtful_cases: bytes
    """Inconclusive, or failed so narrowly that another platform's last bits could decide."""
    peaks: dict[str, list[float]]
    """For each input, the largest `limit_used` of a failure in each eighth of its range. Empty if none has a number."""
    inputs_digest: str
    """Of the inputs in single precision."""


class Check(Struct, kw_only=True):
    """One operation of one standard."""

    id: str
    standard: str
    op: str
    verdict: CheckVerdict
    cases: int
    passed: int
    failed: int
    inconclusive: int
    unanswered: int
    """Part of `inconclusive`."""
    left_out: int
    """Rows outside the standard's or the declared range. They are not among `cases`."""
    max_error: float | None
    """The largest distance from the reference, in `error_unit`. None if no number was answered."""
    worst: Case | None
    """The worst failed case if any failed, else the case of `max_error`."""
    tolerance: float
    standard_tolerance: float
    borrowed_tolerance: bool
    limit: float
    """The tolerance, widened at the case of `max_error` by what declared resolutions allow."""
    limit_used: float | None
    """The largest error that rounding cannot explain, as a share of the tolerance. Above 1 fails."""
    bias: float | None
    rms: float | None
    correct_digits: int | None
    """Significant digits that agree with the reference in every answer."""
    meaning: Text
    clause: str
    unit: Text
    error_unit: Text
    inputs: list[InputScope]
    printed_cases: int
    planned: Planned
    largest: Case | None = None
    """The case of `max_error`."""
    worst_cases: list[Case] = field(default_factory=list)
    reduced: Case | None = None
    """A failure with inputs as round as could be found."""
    rounding: Rounding | None = None
    followed: Literal["formulas", "printed-table"] | None = None
    """Where a whole printed table disagrees with the formulas: which of the two the answers were held to."""
    stopped_early: bool = False
    """The operation was given up after repeated crashes or time-outs."""
    notes: list[Text] = field(default_factory=list)
    """How this operation was judged, where that is not plain."""
    error_map: ErrorMap | None = None
    error_profiles: list[ErrorProfile] = field(default_factory=list)
    left_open: int = 0
    """Rows in range at which it is not known what the document asks for. They are not among `cases` either."""
    distinct_cases: int | None = None
    """Answered cases, each point counted once. Results of release 1.0.0 lack this and the later fields."""
    kinds: CaseKinds | None = None
    cells: Cells | None = None
    max_absolute_error: float | None = None
    """In `unit`."""
    max_relative_error: float | None = None
    """In percent. None on a scale whose zero is arbitrary."""
    meets_standard: bool | None = None
    """Whether the answers are within the standard's own tolerance; None if they cannot tell."""
    unproven: Unproven | None = None
    """Why the check is inconclusive, if not for rounding or a lack of answers. "in-doubt": see its reason."""
    derived: bool = False
    """The standard does not state this operation; it follows from those that it does."""
    borrowed_from: Text | None = None
    """Whose tolerance is used, where the standard states none."""
