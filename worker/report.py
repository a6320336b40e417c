"""The report: what `optgrade grade --json` prints and a grading run stores."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, computed_field

from reference.text import Text

FORMAT_VERSION = 1

Outcome = Literal[
    "solved",
    "inaccurate",
    "bad-return",
    "exception",
    "forbidden-import",
    "timeout",
    "memory-limit",
    "call-limit",
    "output-limit",
    "skipped",
]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Location(_Part):
    """A line of the student's code. `source` is read from the upload, never from the sandbox."""

    file: str
    line: int
    source: str = ""
    cell: int | None = None
    """In a notebook, the cell's place from the top; `line` is then counted in the cell."""


class LeftOut(_Part):
    """Code that was not run, from `location` to `last_line`."""

    location: Location
    last_line: int
    text: Text


class DepartureRow(_Part):
    """None stands for a number that is not finite, and no numbers for a step that is not made."""

    step: int
    own: tuple[float | None, ...]
    method: tuple[float | None, ...]


class Departure(_Part):
    """The student's steps beside the method's, up to the first that differs."""

    quantity: Text
    rows: tuple[DepartureRow, ...]


class Finding(_Part):
    code: str
    text: Text
    criterion: str | None = None
    cases: tuple[str, ...] = ()
    location: Location | None = None
    other_location: Location | None = None
    """The second line, of a finding about two calls."""
    case: str | None = None
    """The case that the text speaks of."""
    step: int | None = None
    """Where in that case, by the numbers of its trace."""
    departure: Departure | None = None
    points: float | None = None
    """About how many points mending it would return, with those of its effects."""
    effect_of: str | None = None
    """The code of the finding above it that explains this one."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def message(self) -> str:
        return self.text.render()


class Figure(_Part):
    """A measured quantity beside the theory's value and the reference solver's."""

    name: str
    label: Text
    measured: float
    theory: float | None = None
    reference: float | None = None


class CriterionResult(_Part):
    score: float
    weight: float
    """Points out of 100."""
    figures: tuple[Figure, ...] = ()


class CaseDetail(_Part):
    """A case's parameters and all that the submission made there."""

    description: str = ""
    arguments: dict[str, str] = {}
    expected: str = ""
    returned: str = ""
    error: str = ""
    traceback: tuple[Location, ...] = ()
    output: str = ""


class Series(_Part):
    """A solver's progress, thinned, by columns. None stands for a number that is not finite."""

    numbers: tuple[int, ...] = ()
    """Which iterates or calls were kept."""
    points: tuple[tuple[float, ...], ...] = ()
    values: tuple[float | None, ...] = ()
    errors: tuple[float | None, ...] = ()
    intervals: tuple[tuple[float, float], ...] = ()
    answer: float | None = None
    """The step that a step rule returned."""
    cut: bool = False
    """The run never answered, and only its beginning was read."""


TraceKind = Literal["interval", "step", "iterates", "records", "chain", "budget"]


class Trace(_Part):
    """What the plots and the iteration table of a public case are made from."""

    kind: TraceKind
    own: Series
    reference: Series
    ratio: float | None = None
    """The theory's ratio of successive errors. Iterates' errors are then in the energy norm."""
    order: float | None = None
    """The theory's order of convergence, where it is above 1."""
    baselines: dict[str, Series] = {}
    """In a contest, by slug. There `numbers` are the budget spent, and `errors` relative gaps."""


class CaseResult(_Part):
    name: str
    kind: str
    hidden: bool
    outcome: Outcome
    calls: dict[str, int]
    reference_calls: dict[str, int] = {}
    figures: dict[str, float] = {}
    """This case's value of each figure, by the figure's name."""
    findings: tuple[str, ...] = ()
    detail: CaseDetail | None = None
    trace: Trace | None = None


class Profile(_Part):
    """A data profile: at what cost the problems were solved to this many digits."""

    digits: int
    costs: tuple[int, ...]
    """Ascending, with one for each problem that was."""


class Performance(_Part):
    digits: float
    """The mean over the problems, to two decimals."""
    profiles: tuple[Profile, ...]


class BaselineResult(Performance):
    task: str
    marks: float
    """For beating it."""
    beaten: bool = False


class ContestResult(Performance):
    """On the hidden problems, or on the public ones where there is no seed."""

    most_digits: int
    budget: int
    problems: int
    baselines: tuple[BaselineResult, ...]


class Report(_Part):
    format: int = FORMAT_VERSION
    task: str
    seed: int | None
    sandbox: str
    status: Literal["graded", "rejected"]
    score: float
    criteria: dict[str, CriterionResult]
    findings: tuple[Finding, ...] = ()
    """The one to fix first comes first."""
    cases: tuple[CaseResult, ...] = ()
    contest: ContestResult | None = None
    left_out: tuple[LeftOut, ...] = ()
    seconds: float = 0.0

    def for_student(self, *, keep_seed: bool = False) -> "Report":
        """Without the hidden cases' detail, and without the seed that would rebuild them."""
        bare = {"detail": None, "trace": None}
        cases = tuple(case.model_copy(update=bare) if case.hidden else case for case in self.cases)
        return self.model_copy(update={"cases": cases, "seed": self.seed if keep_seed else None})
