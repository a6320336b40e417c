"""The report on an upload to a lab: each part's result, the mark, and the methods compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from django.http import Http404
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.grading.models import UNFINISHED, GradingRun
from assignments.grading.reports import report_for
from assignments.labs.models import Answer, Attachment, HandMark, Kind, Lab, Part
from assignments.labs.parts import parts_of
from assignments.publishing.versions import customisation_of, task_of
from assignments.scores.reading import standing_of, upload_grades
from assignments.scores.standing import Attempt, Grade
from assignments.submissions.models import LabUpload, Submission
from assignments.submissions.permissions import shown_as_whose, visible_submissions
from assignments.wording import translated
from reference.labs.variants import Variant
from worker.plots.comparison import ByHand, Comparison, Method, compare
from worker.plots.kinds import Theme
from worker.report import Report

FileFormat = Literal["pdf", "png", "svg"]
FILE_FORMATS: tuple[FileFormat, ...] = ("pdf", "png", "svg")


class UploadRow(NamedTuple):
    upload: LabUpload
    attempt: Attempt
    grade: Grade


def upload_rows(uploads: Sequence[LabUpload], viewer: User | None = None) -> list[UploadRow]:
    """For a list, in a few queries however long it is."""
    grades = upload_grades(uploads, viewer)
    return [UploadRow(each, *grades[each.pk]) for each in uploads]


@dataclass(frozen=True)
class PartResult:
    part: Part
    submission: Submission | None
    report: Report | None
    answer: Answer | None
    attachment: Attachment | None
    mark: HandMark | None

    @property
    def run(self) -> GradingRun | None:
        return self.submission.current_run if self.submission else None

    @property
    def state(self) -> str:
        """`done`, `missing`, `awaits-marking`, or the state of an unfinished or failed run."""
        if self.run:
            return self.run.state
        came_at = self.attachment.file.created_at if self.attachment else None
        if self.part.awaits_mark(came_at, self.mark.marked_at if self.mark else None):
            return "awaits-marking"
        return "done" if self.answer or self.mark else "missing"

    @property
    def earned(self) -> float | None:
        """Points, before any late penalty."""
        if self.report:
            return round(self.part.points * self.report.score / 100, 6)
        if self.answer:
            return round(self.part.points * self.answer.share, 6)
        return self.mark.total if self.mark else None


class LabReport:
    """Of a visible upload. Its marks and terms are those of `person`, one of its people."""

    def __init__(self, viewer: User, upload: LabUpload) -> None:
        self.upload, self.assignment = upload, upload.assignment
        self.lab = Lab.objects.get(pk=upload.assignment_id)
        self.people = [each.person for each in upload.credits.select_related("person")]
        whose = shown_as_whose([upload.pk], viewer)[upload.pk]
        self.person = next(each for each in self.people if each.pk == whose)
        # Before the parts, so that a report which says it is finished has them all.
        self.attempt, self.grade = upload_grades([upload], self.person)[upload.pk]
        self.standing = standing_of(self.assignment, self.person)
        self.parts = self._results(viewer)

    @property
    def is_finished(self) -> bool:
        return self.attempt.state not in UNFINISHED

    @property
    def automatic_points(self) -> float:
        return sum(each.part.points for each in self.parts if each.part.kind != Kind.HAND)

    @cached_property
    def variant(self) -> Variant | None:
        """As the code met it, which until a regrade may not be as the lab has it now."""
        run = next((each.run for each in self.parts if each.run), None)
        if run and self.upload.variant and (variants := customisation_of(run.version).variants):
            return variants.variant(self.upload.variant)
        return self.lab.variant(self.upload.variant)

    @cached_property
    def comparison(self) -> Comparison | None:
        """None until it is graded, and where the parts have no function in common."""
        entries = [entry for each in self.parts if (entry := self._entry(each))]
        return compare(entries, self.variant) if self.is_finished and entries else None

    def plot(self, name: str, theme: Theme) -> bytes:
        comparison = self._compared()
        plot = next((each for each in comparison.plots if each == name), None)
        if plot is None:
            raise Http404(_("This upload has no such plot."))
        # Most processes never draw, and should not wait for matplotlib to load.
        from worker.plots.comparison_drawing import comparison_svg

        return comparison_svg(comparison, plot, theme=theme, words=translated)

    def file(self, kind: FileFormat) -> tuple[str, bytes]:
        """The comparison's name and content."""
        comparison = self._compared()
        from worker.plots.comparison_drawing import comparison_file

        names = {"title": str(self.assignment), "author": ", ".join(map(str, self.people))}
        content = comparison_file(comparison, kind, words=translated, **names)
        return f"comparison-{self.upload.pk}.{kind}", content

    def _compared(self) -> Comparison:
        if self.comparison is None:
            raise Http404(_("This upload has no comparison of methods, or is not graded yet."))
        return self.comparison

    def _results(self, viewer: User) -> list[PartResult]:
        found = visible_submissions(viewer).filter(lab_upload=self.upload)
        submissions = {each.assignment_id: each for each in found}
        answers = {each.part_id: each for each in self.upload.answers.all()}
        attachments = {each.part_id: each for each in self.upload.attachments.dated()}
        own = self.person.hand_marks.filter(part__lab=self.lab).select_related("marked_by")
        marks = {each.part_id: each for each in own}
        results = []
        for part in parts_of(self.lab):
            submission = submissions.get(part.task_id or 0)
            run = submission.current_run if submission else None
            if submission and run:
                # Else the run would fetch its submission again, with the whole file.
                run.submission = submission
            others = answers.get(part.pk), attachments.get(part.pk), marks.get(part.pk)
            results.append(PartResult(part, submission, report_for(viewer, run), *others))
        return results

    def _entry(self, result: PartResult) -> Method | ByHand | None:
        title = str(result.part)
        if task := result.part.task:
            version = result.run.version if result.run else task.current_version
            return Method(title, task_of(task, version, self.upload.variant), result.report)
        path = result.answer.checked.path if result.answer else ()
        return ByHand(title, path) if path else None
