"""What a person or their team has handed in. The next upload keeps what it does not replace."""

from assignments.accounts.models import User
from assignments.grading.models import RunState
from assignments.labs.models import Answer, Attachment, Lab
from assignments.publishing.models import Assignment
from assignments.scores.reading import upload_grades
from assignments.submissions.models import LabUpload, Submission
from assignments.teams.reading import team_of


class Earlier:
    def __init__(self, lab: Lab, person: User) -> None:
        self.team = team_of(lab, person)
        self._uploads = LabUpload.objects.filter(assignment=lab.pk, credits__person=person)
        if self.team:
            # What a member did in an earlier team is not this one's to hand in.
            self._uploads = self._uploads.filter(team=self.team)
        self.last = self._uploads.first()
        answers = Answer.objects.filter(upload=self.last) if self.last else ()
        attachments = Attachment.objects.filter(upload=self.last) if self.last else ()
        self.typed: dict[int, dict[str, str]] = {each.part_id: each.typed for each in answers}
        self.attachments = {each.part_id: each for each in attachments}

    def code(self, task: Assignment) -> Submission | None:
        """The newest, but code that could not be loaded does not displace code that could."""
        found = Submission.objects.filter(assignment=task, lab_upload__in=self._uploads)
        return found.defer("content").order_by("current_run__rejected", "-id").first()

    def fingerprint(self) -> int | None:
        """Of the newest upload that was not rejected: the work that is carried over."""
        graded = upload_grades(list(self._uploads.select_related("assignment__course")))
        attempts = (attempt for attempt, _grade in graded.values())
        return next((each.fingerprint for each in attempts if not each.rejected), None)

    def was_lost(self) -> bool:
        """Whether the last upload met a fault of ours."""
        failed = {"current_run__state": RunState.FAILED}
        return self.last is not None and self.last.submissions.filter(**failed).exists()
