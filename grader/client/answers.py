"""The parts of the server's answers that the client relies on."""

from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, ModelWrapValidatorHandler, model_validator

from worker.report import Report

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    results: list[Item]


class NewToken(BaseModel):
    id: int
    token: str


class Person(BaseModel):
    email: str


class Course(BaseModel):
    id: int
    title: str


class Assignment(BaseModel):
    id: int
    course: int
    title: str


class Run(BaseModel):
    state: Literal["waiting", "running", "done", "failed"]
    fault: str = ""
    report: Report | None = None


class Grade(BaseModel):
    score: float | None
    late_days: int
    penalty: float


class Submission(BaseModel):
    id: int
    current_run: Run
    grade: Grade
    whole: Any = None
    """The answer as it came, with the fields that are not named here."""

    @model_validator(mode="wrap")
    @classmethod
    def _keep_whole(cls, data: Any, read: ModelWrapValidatorHandler["Submission"]) -> "Submission":
        submission = read(data)
        submission.whole = data
        return submission
