"""The parts of the server's answers that the client relies on.

They are read without pydantic, whose core is compiled.
"""

from contextlib import suppress
from dataclasses import dataclass, field, fields, is_dataclass
from types import UnionType
from typing import Any, Literal, get_args, get_origin

State = Literal["waiting", "running", "done", "failed"]


@dataclass(frozen=True)
class Answer:
    whole: dict[str, Any] = field(kw_only=True, repr=False)
    """The answer as it came, with the fields that are not named here."""


@dataclass(frozen=True)
class NewToken(Answer):
    id: int
    token: str


@dataclass(frozen=True)
class Person(Answer):
    email: str
    language: str = ""


@dataclass(frozen=True)
class Course(Answer):
    id: int
    title: str


@dataclass(frozen=True)
class Assignment(Answer):
    id: int
    course: int
    title: str
    task: str = ""
    state: str = ""
    resit_of: int | None = None
    archived: bool = False


@dataclass(frozen=True)
class Assignments(Answer):
    results: list[Assignment]


@dataclass(frozen=True)
class Standing(Answer):
    assignment: int
    attempts: int
    attempt_limit: int | None
    extended: bool


@dataclass(frozen=True)
class Standings(Answer):
    results: list[Standing]


@dataclass(frozen=True)
class Run(Answer):
    state: State
    fault: str = ""
    report: dict | None = None


@dataclass(frozen=True)
class Grade(Answer):
    score: int | float | None
    late_days: int
    penalty: int | float


@dataclass(frozen=True)
class GradebookEntry(Answer):
    overridden: bool
    override_comment: str
    message: str


@dataclass(frozen=True)
class Submission(Answer):
    id: int
    current_run: Run
    grade: Grade
    gradebook: GradebookEntry | None = None

    @property
    def status(self) -> State:
        return self.current_run.state

    @property
    def path(self) -> str:
        return f"submissions/{self.id}/"


@dataclass(frozen=True)
class Practice(Answer):
    id: int
    status: State
    fault: str = ""
    report: dict | None = None

    @property
    def path(self) -> str:
        return f"practice/{self.id}/"


def read(shape: Any, data: Any) -> Any:
    """JSON data as the annotation `shape`. Raises `TypeError` if it has another form."""
    origin, parts = get_origin(shape), get_args(shape)
    if isinstance(shape, type) and is_dataclass(shape):
        given = read(dict, data) | {"whole": data}
        named = [each for each in fields(shape) if each.name in given]
        return shape(**{each.name: read(each.type, given[each.name]) for each in named})
    if origin is list:
        return [read(parts[0], item) for item in read(list, data)]
    if origin is UnionType:
        for part in parts:
            with suppress(TypeError):
                return read(part, data)
    elif data in parts if origin is Literal else isinstance(data, origin or shape):
        return data
    raise TypeError(f"Expected {shape}.")
