"""A report's findings as causes, each with what follows from it."""

from collections.abc import Iterable
from typing import NamedTuple

from reference.text import Text
from worker.report import Finding, Location

# The fields that hold the general sentence, in the texts that `placed` makes.
_GENERAL = ("finding", "problem")


class Cause(NamedTuple):
    finding: Finding
    effects: list[Finding]

    @property
    def points(self) -> int:
        """Whole, since they are an estimate. Zero where the report has none."""
        return round(self.finding.points or 0)


def causes_of(findings: Iterable[Finding]) -> list[Cause]:
    """Codes may repeat, so an effect belongs to the nearest cause above it with that code."""
    causes: list[Cause] = []
    by_code: dict[str | None, Cause] = {}
    for finding in findings:
        if cause := by_code.get(finding.effect_of):
            cause.effects.append(finding)
        else:
            causes.append(Cause(finding, []))
            by_code[finding.code] = causes[-1]
    return causes


def noted_on_lines(findings: Iterable[Finding]) -> list[Finding]:
    """An effect's line is worth marking only where its cause has none."""
    return [
        each
        for cause, effects in causes_of(findings)
        for each in ([cause] if cause.location else effects)
    ]


def marked_steps(findings: Iterable[Finding]) -> dict[str, int]:
    """By case, the step of the first cause that speaks of it."""
    steps: dict[str, int] = {}
    for finding, _ in causes_of(findings):
        if finding.case is not None and finding.step is not None:
            steps.setdefault(finding.case, finding.step)
    return steps


def places_of(finding: Finding) -> list[Location]:
    return [place for place in (finding.location, finding.other_location) if place]


def is_at_a_call(finding: Finding) -> bool:
    """Its one line is where a wrong point was asked about, which is seldom where it was made."""
    return finding.departure is not None and len(places_of(finding)) == 1


def in_general(finding: Finding) -> Text:
    """Without the case, lines and numbers of one run."""
    parts = map(finding.text.values.get, _GENERAL if finding.case else ())
    return next((part for part in parts if isinstance(part, Text)), finding.text)
