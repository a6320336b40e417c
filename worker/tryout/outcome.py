"""What a trial has found so far. It is stored as JSON, and is for the course's staff alone."""

from typing import Literal

from pydantic import BaseModel

from reference.text import Text
from worker.report import Finding, Location


class Score(BaseModel):
    seed: int
    score: float
    finding: Finding | None = None
    """The first."""


class Row(BaseModel):
    name: str
    role: Literal["solver", "right", "wrong"]
    scores: list[Score] = []

    @property
    def lowest(self) -> Score | None:
        return min(self.scores, key=lambda each: each.score, default=None)


class Outcome(BaseModel):
    done: int = 0
    total: int | None = None
    """Steps; None until the first is made."""
    refusal: Text | None = None
    location: Location | None = None
    """The solver's line, where the refusal has one."""
    rows: list[Row] = []
    warnings: list[Text] = []

    @property
    def is_finished(self) -> bool:
        return self.refusal is not None or self.done == self.total

    @property
    def passed(self) -> bool:
        return self.is_finished and self.refusal is None

    def warn(self, text: Text) -> None:
        """Once for each kind."""
        if all(each.template != text.template for each in self.warnings):
            self.warnings.append(text)
