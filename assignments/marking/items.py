"""All that a marker sees of an item."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.http import Http404
from django.shortcuts import get_object_or_404

from assignments.accounts.models import User
from assignments.courses.models import Enrolment
from assignments.courses.permissions import require_staff
from assignments.labs.dealing import roster
from assignments.labs.models import Attachment, HandMark, Kind, Lab, Part
from assignments.marking.listing import ItemState, Slot, item_link
from assignments.marking.waiting import last_credits, teams_in
from assignments.publishing.permissions import among_those_set
from assignments.submissions.models import LabUpload


@dataclass(frozen=True)
class Member:
    """One student's side of an item. Teammates' marks may differ."""

    part: Part
    enrolment: Enrolment
    upload: LabUpload | None
    """Their last."""
    attachment: Attachment | None
    mark: HandMark | None

    @property
    def student(self) -> User:
        return self.enrolment.user

    @property
    def earned(self) -> float | None:
        return self.mark.total if self.mark else None

    @property
    def file_came_at(self) -> datetime | None:
        return self.attachment.file.created_at if self.attachment else None

    @property
    def state(self) -> ItemState:
        marked_at = self.mark.marked_at if self.mark else None
        if self.upload and self.part.awaits_mark(self.file_came_at, marked_at):
            return ItemState.AWAITING
        return ItemState.MARKED if self.mark else ItemState.MISSING

    @property
    def has_newer_file(self) -> bool:
        return self.mark is not None and self.state == ItemState.AWAITING

    @property
    def link(self) -> str:
        return item_link(self.part.lab_id, self.part.pk, self.enrolment.user_id)


@dataclass(frozen=True)
class Item(Member):
    teammates: Sequence[Member] = ()

    @property
    def members(self) -> list[Member]:
        return [self, *self.teammates]

    @property
    def marks_differ(self) -> bool:
        return len({tuple(m.mark.points) if m.mark else None for m in self.members}) > 1

    @property
    def version(self) -> str:
        """It changes with any member's mark or file, and with who the members are."""
        facts = sorted(
            (m.student.pk, m.mark and m.mark.marked_at, m.attachment and m.attachment.file_id)
            for m in self.members
        )
        return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]


def item_of(viewer: User, lab: Lab, part_id: int, student_id: int) -> Item:
    """For staff. A student may read their own, without their teammates' marks."""
    is_own = viewer.pk == student_id
    if not is_own:
        require_staff(viewer, lab.assignment.course)
    part = get_object_or_404(lab.parts, pk=part_id, kind=Kind.HAND)
    get_object_or_404(among_those_set(lab.assignment, roster(lab)), user__pk=student_id)
    members = [] if is_own else teams_in([lab.pk], [student_id]).get((lab.pk, student_id))
    slot = Slot(part, student_id, members or [student_id], ItemState.MISSING)
    if found := items_at(lab, [slot]):
        return found[0]
    raise Http404


def items_at(lab: Lab, slots: Sequence[Slot]) -> list[Item]:
    """For a page of a list, in a few queries however long it is."""
    people = {person for slot in slots for person in slot.member_ids}
    enrolled = roster(lab).filter(user__in=people).select_related("user")
    enrolments = {each.user_id: each for each in enrolled}
    credits = last_credits([lab.pk], people).select_related("upload")
    uploads = {each.person_id: each.upload for each in credits}
    files = Attachment.objects.filter(upload__in=uploads.values()).dated()
    attachments = {(each.part_id, each.upload_id): each for each in files}
    given = HandMark.objects.filter(part__lab=lab, student__in=people).select_related("marked_by")
    marks = {(each.part_id, each.student_id): each for each in given}

    def member(part: Part, person: int) -> Member:
        upload = uploads.get(person)
        attachment = attachments.get((part.pk, upload.pk)) if upload else None
        return Member(part, enrolments[person], upload, attachment, marks.get((part.pk, person)))

    def item(slot: Slot) -> Item:
        others = [pk for pk in slot.member_ids if pk != slot.student_id and pk in enrolments]
        teammates = [member(slot.part, pk) for pk in others]
        return Item(**vars(member(slot.part, slot.student_id)), teammates=teammates)

    # Somebody may have left since the list was read.
    return [item(slot) for slot in slots if slot.student_id in enrolments]
