"""The results of a run, as `results.json` holds them. Reports read nothing else."""

from pathlib import Path
from typing import Literal, get_args

from msgspec import Struct, field

from conformance.data.checks import Check
from conformance.data.description import Conversion, Note
from conformance.data.identity import Details, FileIdentity
from conformance.data.record import ErrataPolicy, Level, RecordedLevel, Stop, Suite, Unreached
from conformance.files.decoding import MEBIBYTE
from conformance.files.versioned import read_document
from conformance.text import Text

FORMAT = 1
MAX_BYTES = 32 * MEBIBYTE

Verdict = Literal["conforms", "fails", "inconclusive"]
Cause = Literal[
    "constant", "term", "unit", "iteration", "rounding", "model", "misprint", "lookup", "region", "state", "unknown"
]


class PropertyResult(Struct, kw_only=True):
    """A relation between the calculator's own answers."""

    id: str
    standard: str
    kind: Literal["round-trip", "consistency", "monotonicity", "repetition", "order"]
    ops: list[str]
    statement: Text
    verdict: Literal["pass", "fail"]
    cases: int
    failed: int
    max_gap: float
    limit: float
    """At the case of `max_gap`, which is the case nearest to its limit."""
    unit: Text
    inputs: dict[str, float]


class Probe(Struct, kw_only=True):
    """What happened outside the range. It never changes the verdict."""

    standard: str
    op: str
    input: str
    given: float | None
    """None stands for NaN, which the wire protocol sends as null."""
    behaviour: Literal["refuses", "extrapolates", "silent-wrong-number", "crashes", "hangs"]
    value: float | None


class Follows(Struct, kw_only=True):
    """Another standard or operation with which the answers agree, and how to test the calculator as that."""

    standard: str
    op: str
    inputs: dict[str, str]
    """For each input of that operation, the one that was asked in its place."""
    resolution: float | None = None
    """To which the answers are rounded, where that has to be declared."""
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """To which the calculator has to be narrowed, in the standard's units."""
    lines: list[str] = field(default_factory=list)
    """For its Python file, manifest or description. Where `op` is another, its function or entry is renamed too."""
    flags: list[str] = field(default_factory=list)
    """Words to add to `oilcert run`."""
    command: list[str] = field(default_factory=list)
    """For a filled sheet, the words of the command that writes a new one."""


class Diagnosis(Struct, kw_only=True):
    standard: str
    op: str
    cause: Cause
    text: str
    text_ru: str
    same_as: str | None = None
    """The id of the check under which this shared cause is first given."""
    follows: Follows | None = None
    """The text says all of this in words."""


class ErratumMet(Struct, kw_only=True):
    id: str
    standard: str
    kind: str
    evidence: str
    where: Text
    printed: str
    right: str
    cases: int
    followed: int
    """Answers that match the print and not the formulas."""
    treatment: Literal["corrected", "accepted", "printed-table"]
    as_printed: int | None = None
    """Those, and the answers that repeat a misprint too small to fail, or one in a table that was taken as printed."""


class StandardScope(Struct, kw_only=True):
    standard: str
    title: Text
    subject: Text
    tested: list[str]
    not_tested: list[str]
    reconstructed: Text | None = None
    """From what, if its text was not available. A calculator then "agrees with" it, and never "conforms"."""
    unknown: Text | None = None
    """What the reconstruction leaves unknown."""


class Calculator(Struct, kw_only=True):
    name: str
    version: str
    adapter: str
    conversions: list[Conversion] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)


class Identity(Struct, kw_only=True):
    status: Literal["measured", "matches-declared", "only-declared", "mismatch"]
    files: list[FileIdentity]


class Departure(Struct, kw_only=True):
    """One way in which the run differs from its test programme."""

    kind: str
    """name, version, level, seed, plan, errata; omitted, added, incomplete; tolerance, range, resolution or
    input-resolution."""
    checks: list[str] = field(default_factory=list)
    """The operations that it concerns; none if it concerns the whole run."""
    input: str = ""
    agreed: str | float | tuple[float, float] | None = None
    actual: str | float | tuple[float, float] | None = None


class CitedProgramme(Struct, kw_only=True):
    number: str
    date: str
    sha256: str
    """Of `programme.json`."""
    departures: list[Departure]


class Counts(Struct, kw_only=True):
    cases: int
    passed: int
    failed: int
    inconclusive: int
    distinct: int | None = None


class Results(Struct, kw_only=True):
    """What a run found. `verdict` is "conforms", "fails" or "inconclusive"."""

    format: int = FORMAT
    verdict: Verdict
    """Against the limits of the run, which are a test programme's where it set its own."""
    meets_standard: bool | None = None
    """Whether the answers are within the standards' own tolerances; None if the run cannot tell."""
    level: Level | RecordedLevel
    seed: int
    fresh_seed: bool
    errata_policy: ErrataPolicy
    calculator: Calculator
    counts: Counts
    reasons: list[Note]
    """What keeps the run from conforming, besides failed cases."""
    caveats: list[Note]
    """Every choice that softens the test or deviates from the standard. Shown beside the verdict."""
    hints: list[Note]
    scope: list[StandardScope]
    diagnosis: list[Diagnosis]
    checks: list[Check]
    properties: list[PropertyResult]
    probes: list[Probe]
    errata: list[ErratumMet]
    identity: Identity
    details: Details
    programme: CitedProgramme | None = None
    unreached: list[Unreached] | None
    stop: Stop | None
    suite: Suite
    started: str
    """When the run began. The answers of a sheet or log are older: for them it is the time of judging."""
    seconds: float

    @property
    def own_limits(self) -> bool:
        """The verdict is about a programme's limits: it passed looser ones, or only its tighter ones failed."""
        if self.verdict == "fails":
            tighter = any(check.failed and check.tolerance < check.standard_tolerance for check in self.checks)
            return tighter and self.meets_standard is not False
        return any(check.tolerance > check.standard_tolerance for check in self.checks)

    @property
    def answered_elsewhere(self) -> bool:
        """The calculator was not run: when it answered is unknown, and a sheet's seed was drawn with the sheet."""
        return self.level in get_args(RecordedLevel)

    @property
    def exit_status(self) -> int:
        """0 conforms, 1 fails, 2 the calculator could not be read, 3 inconclusive."""
        if self.verdict == "inconclusive":
            return 2 if self.stop and self.stop.reason == "unreadable" else 3
        return 0 if self.verdict == "conforms" else 1


def load_results(path: str | Path) -> Results:
    """Read `results.json`, or the one in a run's folder."""
    file = Path(path) / "results.json" if Path(path).is_dir() else Path(path)
    return read_document(
        file, Results, FORMAT, Text("the results of an oilcert run", "результаты проверки oilcert"), MAX_BYTES
    )
