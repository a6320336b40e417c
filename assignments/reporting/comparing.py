"""Two attempts side by side. Both reports come through `report_for`, so nothing more shows here."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.grading.reports import report_for
from assignments.reporting.code_changes import FileChange, code_changes
from assignments.reporting.source import parts_of
from assignments.submissions.models import Submission
from assignments.submissions.permissions import people_behind
from worker.report import CriterionResult, Finding, Report
from worker.showing.causes import in_general

Fate = Literal["went", "came", "stayed", "unchecked"]

# From the closest likeness to the loosest: a code may repeat, and numbers and lines move.
_LIKENESSES: tuple[Callable[[Finding], object], ...] = (
    lambda finding: (finding.code, in_general(finding)),
    lambda finding: (finding.code, in_general(finding).template),
    lambda finding: finding.code,
)


class Attempt(NamedTuple):
    submission: Submission
    report: Report | None
    is_readable: bool


class CriterionChange(NamedTuple):
    name: str
    before: CriterionResult | None
    after: CriterionResult | None


class FindingChange(NamedTuple):
    fate: Fate
    before: Finding | None
    after: Finding | None


class Difference(NamedTuple):
    before: Attempt
    after: Attempt
    criteria: list[CriterionChange]
    findings: list[FindingChange]
    files: list[FileChange]


def compare(viewer: User, before: Submission, after: Submission) -> Difference:
    old, new = (report_for(viewer, each.current_run) for each in (before, after))
    in_both = set(people_behind(before)) & set(people_behind(after))
    if before.assignment_id != after.assignment_id or not in_both:
        raise ValidationError(_("Only one person’s attempts at one assignment can be compared."))
    old_code, new_code = parts_of(before), parts_of(after)
    return Difference(
        Attempt(before, old, is_readable=old_code is not None),
        Attempt(after, new, is_readable=new_code is not None),
        _criteria(old, new),
        list(_findings(old, new)),
        code_changes(old_code or [], new_code or []),
    )


def _criteria(*reports: Report | None) -> list[CriterionChange]:
    old, new = (each.criteria if each and each.status == "graded" else {} for each in reports)
    return [CriterionChange(name, old.get(name), new.get(name)) for name in new | old]


def _findings(before: Report | None, after: Report | None) -> Iterator[FindingChange]:
    olds = list(before.findings if before else ())
    news = list(after.findings if after else ())
    earlier: dict[int, Finding] = {}
    for likeness in _LIKENESSES:
        for index, new in enumerate(news):
            alike = [old for old in olds if likeness(old) == likeness(new)]
            if alike and index not in earlier:
                earlier[index] = alike[0]
                olds.remove(alike[0])
    # A fault has not gone merely because the next upload was never run.
    looked_for = after and before and (after.status == "graded" or before.status == "rejected")
    yield from (FindingChange("went" if looked_for else "unchecked", old, None) for old in olds)
    for index, new in enumerate(news):
        if index in earlier:
            yield FindingChange("stayed", earlier[index], new)
        else:
            yield FindingChange("came" if before else "unchecked", None, new)
