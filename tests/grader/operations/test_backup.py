"""Snapshots and refusals, on whichever database the suite runs on."""

import gzip
import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection

from assignments.accounts.credentials import holder_of
from assignments.accounts.models import User
from assignments.comments.actions import correct, start_thread
from assignments.comments.models import Comment, CommentRevision, Thread
from assignments.courses.actions import create_course, enrol
from assignments.courses.permissions import own_enrolments
from assignments.invitations.actions import copy_link
from assignments.invitations.opening import use_link
from assignments.labs.actions import publish_ready_lab
from assignments.labs.dealing import assign_variants
from assignments.labs.marks import give_mark
from assignments.labs.models import (
    Answer,
    Attachment,
    HandMark,
    Lab,
    Part,
    StoredFile,
    StudentVariant,
)
from assignments.notices.models import Notice
from assignments.practice.actions import practise
from assignments.practice.drafts import draft_of, save_draft
from assignments.submissions.models import Credit, LabUpload, Submission
from assignments.uploads.actions import submit
from assignments.uploads.labs import hand_in_lab
from grader.operations.backup import tables
from grader.operations.backup.archive import BackupError, Writer
from grader.operations.backup.restoring import restore
from grader.operations.backup.saving import back_up, back_up_to
from grader.paths import stored_secret

pytestmark = pytest.mark.django_db(transaction=True)


def taken():
    back_up(stream := BytesIO())
    return stream.getvalue()


def lines_of(backup):
    return [json.loads(line) for line in gzip.decompress(backup).splitlines()]


def packed(lines):
    return gzip.compress("".join(f"{json.dumps(line)}\n" for line in lines).encode())


def heading_at(lines, table):
    return next(at for at, line in enumerate(lines) if "rows" in line and line["table"] == table)


@pytest.fixture
def lines(submission):
    """Of a backup with a secret of its own. The install is empty again."""
    header, *rest = lines_of(taken())
    call_command("flush", interactive=False)
    return [header | {"seed_secret": "another"}, *rest]


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("OPTGRADE_DATA_DIR", str(tmp_path_factory.mktemp("data")))


@pytest.mark.slow
def test_comments_and_the_mail_that_is_owed_come_back(settings, instructor, submission):
    settings.OPTGRADE_SENDS_MAIL = True
    correct(instructor, start_thread(instructor, submission, "Крок?\nЩе", line=1), "Крок")
    kept = (Thread, Comment, CommentRevision, Notice)
    before, backup = [list(table.objects.values()) for table in kept], taken()
    call_command("flush", interactive=False)
    restore(BytesIO(backup))
    assert all(before)
    assert [list(table.objects.values()) for table in kept] == before


@pytest.mark.slow
def test_a_lab_and_its_work_come_back(instructor, course, student):
    lab = publish_ready_lab(instructor, course, "unconstrained")
    numbers, *_others, report, _defence = lab.parts.all()
    files = {report.pk: SimpleUploadedFile("звіт.pdf", b"%PDF\0\xff")}
    hand_in_lab(student, lab, source="x", answers={numbers.pk: {"x_1": "1/3"}}, attachments=files)
    give_mark(instructor, report, student, [1, 2.5, 3])
    assign_variants(instructor, lab, {student.pk: 7})
    kept = (Lab, Part, StudentVariant, LabUpload, Credit, Answer, Attachment, StoredFile, HandMark)
    before, backup = [list(table.objects.values()) for table in kept], taken()
    call_command("flush", interactive=False)
    restore(BytesIO(backup))
    assert all(before)
    assert [list(table.objects.values()) for table in kept] == before


@pytest.mark.slow
def test_drafts_come_back_and_practice_runs_do_not(student, assignment):
    save_draft(student, assignment, "x = 'ї'\n", 0)
    practise(student, assignment, source="x = 1")
    header, *rest = lines_of(taken())
    call_command("flush", interactive=False)
    restore(BytesIO(packed([header | {"seed_secret": "another"}, *rest])))
    assert draft_of(student, assignment).text == "x = 'ї'\n"
    assert not student.practice_runs.exists()


@pytest.mark.slow
def test_further_passwords_links_and_groups_come_back(student):
    outsider = User.objects.create_superuser("outsider@example.com")
    place = enrol(
        outsider, create_course(outsider, "Another"), student.email, groups=["A", "B", "C"]
    )

    def key():
        return copy_link(outsider, place, str).link.strip("/").partition("-")[2]

    use_link(student, key(), "a further password")
    unused = key()
    header, *rest = lines_of(taken())
    call_command("flush", interactive=False)
    restore(BytesIO(packed([header | {"seed_secret": "another"}, *rest])))
    holder = holder_of(None, student.email, "a further password")
    assert own_enrolments(holder).get().groups == ["A", "B", "C"]
    assert use_link(student, unused, "another password").credential


def test_an_upload_during_a_backup_is_accepted_and_wholly_left_out(submission, monkeypatch):
    before, record = lines_of(taken()), Writer.record

    def upload():
        submit(submission.author, submission.assignment, "late.py", b"1")
        connection.close()

    def record_then_upload(writer, heading):
        record(writer, heading)
        if getattr(heading, "table", "") == "assignments_gradingrun":
            with ThreadPoolExecutor() as pool:
                pool.submit(upload).result()

    monkeypatch.setattr(Writer, "record", record_then_upload)
    during = lines_of(taken())
    assert Submission.objects.count() == 2
    assert [row for row in during if isinstance(row, list)] == [
        row for row in before if isinstance(row, list)
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("site_runs", "expected"), [(False, "delete"), (True, "wal")])
def test_sqlite_is_filled_past_its_log_unless_a_site_has_it_open(
    submission, monkeypatch, site_runs, expected
):
    if connection.vendor != "sqlite":
        pytest.skip("about SQLite's journal")
    backup, modes = taken(), []
    call_command("flush", interactive=False)

    def note_mode():
        modes.append(connection.cursor().execute("PRAGMA journal_mode").fetchone()[0])

    monkeypatch.setattr("grader.operations.backup.restoring.note_restore", note_mode)
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as site:
        if site_runs:
            site.execute("SELECT * FROM assignments_user").fetchall()
        restore(BytesIO(backup))
    note_mode()
    assert (modes, Submission.objects.count()) == ([expected, "wal"], 1)


def test_a_failed_backup_leaves_the_earlier_one(submission, tmp_path, monkeypatch):
    back_up_to(path := tmp_path / "backup")
    earlier = path.read_bytes()

    def full_disk(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(Writer, "row", full_disk)
    with pytest.raises(OSError):
        back_up_to(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], earlier)


def test_a_file_that_is_no_backup_is_not_replaced(tmp_path):
    (path := tmp_path / "notes").write_text("kept")
    with pytest.raises(BackupError, match="is no backup"):
        back_up_to(path)
    assert path.read_text() == "kept"


def test_an_install_in_use_is_not_touched(submission):
    with pytest.raises(BackupError, match="not empty"):
        restore(BytesIO(taken()))
    assert Submission.objects.get() == submission


@pytest.mark.slow
def test_a_bad_file_is_refused_and_changes_nothing(lines):
    whole, (header, *rest) = packed(lines), lines
    at = heading_at(lines, "assignments_course")
    orphans = [*lines[:at], lines[at] | {"rows": 0}, *lines[at + 2 :]]
    later = [*header["migrations"], ["assignments", "9999_later"]]
    cases = [
        (b"", "ends too soon"),
        (b"some text", "no optgrade backup"),
        (packed([{"other": 1}]), "header"),
        (whole[:-4], "ends too soon"),
        (whole[:-8] + bytes(4) + whole[-4:], "CRC"),
        (packed(orphans), "refers to one that is not there"),
        (packed([header, lines[-1]]), "lacks the table"),
        (packed([header | {"version": 2}, *rest]), "has format 2"),
        (packed([header | {"migrations": later}, *rest]), "newer optgrade"),
    ]
    before = stored_secret("seed-secret"), tables.applied_migrations()
    for content, said in cases:
        with pytest.raises(BackupError, match=said):
            restore(BytesIO(content))
        assert not User.objects.exists()
        assert (stored_secret("seed-secret"), tables.applied_migrations()) == before
    restore(BytesIO(whole))
    assert (Submission.objects.count(), stored_secret("seed-secret")) == (1, "another")


@pytest.mark.slow
def test_a_backup_from_an_earlier_schema_is_migrated(submission):
    from allauth.account.models import EmailAddress

    latest = tables.applied_migrations()
    EmailAddress.objects.create(user=submission.author, email="Mixed@Example.com")
    # The next of these migrations turns addresses to lower case.
    call_command("migrate", "account", "0005", verbosity=0)
    try:
        backup = taken()
    finally:
        call_command("flush", interactive=False)
        call_command("migrate", verbosity=0)
    assert len(lines_of(backup)[0]["migrations"]) < len(latest)
    restore(BytesIO(backup))
    assert tables.applied_migrations() == latest
    assert EmailAddress.objects.get().email == "mixed@example.com"
