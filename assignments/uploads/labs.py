"""Taking in an upload to a lab: its code, typed numbers and attached files."""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.accounts.rate_limits import admit_upload
from assignments.grading.queue import announce_each
from assignments.grading.runs import next_turn
from assignments.grading.seeds import hidden_seed
from assignments.grading.storing import queued_transaction
from assignments.labs.answers import checked_answer, still_asked
from assignments.labs.dealing import variant_of
from assignments.labs.locking import locked
from assignments.labs.models import Answer, Attachment, Kind, Lab, Part, StoredFile
from assignments.labs.parts import parts_of
from assignments.notices.actions import notify
from assignments.publishing.models import Assignment
from assignments.submissions.fingerprints import fingerprint_of, joint_fingerprint
from assignments.submissions.models import MAX_FILE_NAME, LabUpload
from assignments.submissions.permissions import can_submit
from assignments.teams.reading import teammates_of
from assignments.uploads.actions import admit, store
from assignments.uploads.carrying import Earlier
from assignments.uploads.limits import MAX_ATTACHED_BYTES, too_much_attached
from assignments.uploads.receiving import storable, upload_of
from assignments.validators import NOT_PLAIN_TEXT
from reference.labs.variants import Variant
from worker.intake import Upload

# Folders, and the marks that would show a name's ending in another place.
NOT_IN_A_NAME = re.compile(r"^.*[/\\]|[\u200e\u200f\u202a-\u202e\u2066-\u2069]", re.DOTALL)


class Code(NamedTuple):
    upload: Upload
    fingerprint: int | None


@dataclass(frozen=True)
class Sent:
    """What one request brings. Its keys, and `tasks`, are ids of parts."""

    code: Code | None
    tasks: Collection[int]
    answers: Mapping[int, Mapping[str, str]]
    files: Mapping[int, Upload]


def credited_with(lab: Lab, author: User) -> list[User]:
    """Whose work an upload by `author` is. It is asked with the lab locked."""
    return teammates_of(lab, author)


def hand_in_lab(
    author: User,
    lab: Lab,
    *,
    file: Sequence["File[bytes]"] = (),
    path: Sequence[str] = (),
    source: str = "",
    tasks: Collection[int] = (),
    answers: Mapping[int, Mapping[str, str]] | None = None,
    attachments: Mapping[int, "File[bytes]"] | None = None,
    key: str = "",
) -> LabUpload:
    """One attempt. What is not sent is carried over, and a blank answer takes a number back.

    The code is for the parts in `tasks`, or for all. The same request with the same `key` is the
    first upload, not a second.
    """
    require(can_submit(author, lab.assignment), _("You are not enrolled in this course."))
    files = storable(upload_of(file, path, source)) if file or source.strip() else None
    code = Code(files, fingerprint_of(files)) if files else None
    sent = Sent(code, tasks, answers or {}, _received(attachments or {}))
    digest = _digest(key, lab, sent)
    with queued_transaction():
        lab = locked(lab)
        if digest and (earlier := author.lab_uploads.filter(request_digest=digest).first()):
            return earlier
        admit_upload(author)
        admit(author, lab.assignment, lab.assignment.course.enrolments.filter(user=author).first())
        return _store(author, lab, sent, digest)


def _store(author: User, lab: Lab, sent: Sent, digest: str) -> LabUpload:
    parts, earlier = parts_of(lab), Earlier(lab, author)
    _check_parts(sent, parts)
    number = variant_of(lab, author)
    answers = _answers(parts, lab.variant(number), sent, earlier)
    is_moved = earlier.last is not None and earlier.last.variant != number
    is_retyped = {each.part_id: each.typed for each in answers} != earlier.typed
    if not (sent.code or sent.files or is_retyped or is_moved or earlier.was_lost()):
        raise ValidationError(_("There is nothing new to hand in: no code, number or file."))
    code = _code(parts, sent, earlier)
    # A file alone is the same work again, even if the variant has changed since.
    is_file_alone = sent.files and not (sent.code or any(sent.answers.values()))
    fingerprint = (earlier.fingerprint() if is_file_alone else None) or joint_fingerprint(
        number,
        *((task.pk, each.fingerprint) for task, each in code.items()),
        *((each.part_id, sorted(each.typed.items())) for each in answers),
    )
    upload = author.lab_uploads.create(
        assignment=lab.assignment,
        team=earlier.team,
        variant=number,
        has_new_numbers=bool(answers) and (is_retyped or is_moved),
        fingerprint=fingerprint,
        request_digest=digest,
    )
    _store_code(upload, code)
    _store_files(upload, parts, sent, earlier)
    for answer in answers:
        answer.upload = upload
    Answer.objects.bulk_create(answers)
    _credit(upload, credited_with(lab, author))
    return upload


def _credit(upload: LabUpload, people: list[User]) -> None:
    lab, author = upload.assignment, upload.author
    for person in people:
        upload.credits.create(person=person, assignment=lab)
    if others := [each.pk for each in people if each != author]:
        told = gettext_noop("%(name)s handed in your team’s work for “%(title)s”")
        notify(others, lab, "teams.upload", told, upload.get_absolute_url(), name=author)


def _check_parts(sent: Sent, parts: list[Part]) -> None:
    tasks = [part.pk for part in parts if part.kind == Kind.TASK]
    if sent.code and not tasks:
        raise ValidationError({"file": _("This lab takes no code.")})
    _only("tasks", sent.tasks, tasks)
    _only("answers", sent.answers, [part.pk for part in parts if part.kind == Kind.NUMBERS])
    _only("attachment", sent.files, [part.pk for part in parts if part.takes_file])


def _only(field: str, given: Iterable[int], known: list[int]) -> None:
    if unknown := set(given) - set(known):
        refusal = _("The lab has no part %(id)s that takes this. Those that do: %(known)s.")
        values = {"id": min(unknown), "known": ", ".join(map(str, known)) or "–"}
        raise ValidationError({field: refusal % values})


def _answers(
    parts: list[Part], variant: Variant | None, sent: Sent, earlier: Earlier
) -> list[Answer]:
    answers = []
    for part in parts:
        kept = still_asked(part, variant, earlier.typed.get(part.pk, {}))
        merged = kept | {name: text.strip() for name, text in sent.answers.get(part.pk, {}).items()}
        if variant and (typed := {name: text for name, text in merged.items() if text}):
            answers.append(checked_answer(part, variant, typed))
    return answers


def _code(parts: list[Part], sent: Sent, earlier: Earlier) -> dict[Assignment, Code]:
    """For each task, what was sent for it or else what it had."""
    code = {}
    for part in parts:
        if part.task and sent.code and (not sent.tasks or part.pk in sent.tasks):
            code[part.task] = sent.code
        elif part.task and (kept := earlier.code(part.task)):
            code[part.task] = Code(Upload(kept.file_name, bytes(kept.content)), kept.fingerprint)
    return code


def _store_code(upload: LabUpload, code: dict[Assignment, Code]) -> None:
    author, turn = upload.author, next_turn(upload.author_id)
    for task, (files, fingerprint) in code.items():
        fields = {"lab_upload": upload, "variant": upload.variant, "fingerprint": fingerprint}
        store(author, task, files, hidden_seed(task, author, files), turn, **fields)
    transaction.on_commit(partial(announce_each, len(code)))


def _store_files(upload: LabUpload, parts: list[Part], sent: Sent, earlier: Earlier) -> None:
    for part in parts:
        new, kept = sent.files.get(part.pk), earlier.attachments.get(part.pk)
        if new:
            # The same file again is not a newer one, and so does not await another mark.
            is_same = kept and kept.size == len(new.content) and kept.file.content == new.content
            file = kept.file if kept and is_same else StoredFile.objects.create(content=new.content)
            upload.attachments.create(part=part, file=file, name=new.name, size=len(new.content))
        elif kept:
            Attachment.objects.create(
                upload=upload, part=part, file_id=kept.file_id, name=kept.name, size=kept.size
            )


def _received(attachments: Mapping[int, "File[bytes]"]) -> dict[int, Upload]:
    if sum(file.size for file in attachments.values()) > MAX_ATTACHED_BYTES:
        raise ValidationError({"attachment": too_much_attached()})
    if not all(file.size for file in attachments.values()):
        raise ValidationError({"attachment": _("The file is empty. Save it and upload it again.")})
    return {part: Upload(_name(file.name or ""), file.read()) for part, file in attachments.items()}


def _name(given: str) -> str:
    name = NOT_PLAIN_TEXT.sub("\N{REPLACEMENT CHARACTER}", NOT_IN_A_NAME.sub("", given))
    return name[-MAX_FILE_NAME:] or "attachment"


def _digest(key: str, lab: Lab, sent: Sent) -> str:
    if not key:
        return ""
    files = {0: sent.code.upload, **sent.files} if sent.code else sent.files
    contents = sorted((pk, hashlib.sha256(each.content).hexdigest()) for pk, each in files.items())
    answers = sorted((pk, sorted(typed.items())) for pk, typed in sent.answers.items())
    request = ascii((key, lab.pk, contents, answers, sorted(sent.tasks)))
    return hashlib.sha256(request.encode()).hexdigest()
