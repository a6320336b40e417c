import csv
import io
import json
import zipfile
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assignments.accounts.models import User
from assignments.bundles.actions import zip_submissions
from assignments.publishing.actions import edit_assignment
from assignments.uploads.actions import submit
from grader.cli.class_folder import uploads_in
from tests.assignments.labs.samples import RIGHT

CP1251 = "# розв'язок\r\nx = 1\r\n".encode("cp1251")


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
        assert len(files) == len(archive.namelist())
    return files, list(csv.DictReader(io.StringIO(files.pop("index.csv").decode("utf-8-sig"))))


def rename(person, name):
    User.objects.filter(pk=person.pk).update(full_name=name)


@pytest.fixture
def work(instructor, assignment, student, other_student, finish):
    rename(student, "Їжак Зразок")
    rename(other_student, "=Sample/..")
    due = timezone.now() - timedelta(hours=1)
    edit_assignment(instructor, assignment, due_at=due, late_penalty_per_day=10)
    finish(submit(student, assignment, "best.py", CP1251), 90)
    finish(submit(student, assignment, "worse.py", b"x = 2"), 50)
    submit(other_student, assignment, "con.py", b"x = 3")
    submit(instructor, assignment, "trial.py", b"x = 4")


def test_every_attempt_of_a_course(api, work, course, assistant):
    response = api(assistant).get(f"/api/v1/courses/{course.pk}/zip/")
    assert response.streaming and response["Content-Type"] == "application/zip"
    files, index = unpacked(response.getvalue())
    assert files == {
        "=Sample_/Golden section/01/con_.py": b"x = 3",
        "Їжак Зразок/Golden section/01/best.py": CP1251,
        "Їжак Зразок/Golden section/02/worse.py": b"x = 2",
    }
    columns = ("student", "status", "raw_score", "score", "counted", "gradebook_score")
    assert [[row[name] for name in columns] for row in index] == [
        ["'=Sample/..", "waiting", "", "", "no", ""],
        ["Їжак Зразок", "done", "90.0", "81.0", "yes", "81.0"],
        ["Їжак Зразок", "done", "50.0", "45.0", "no", "81.0"],
    ]
    told = "Downloaded the submissions to “Sample course”. Every attempt."
    assert course.events.first().message == told
    assert api(assistant).get(f"/api/v1/courses/{course.pk}/zip/?attempts=x").status_code == 400


def test_the_counted_files_suit_the_offline_commands(
    client, work, course, assignment, assistant, student, other_student, tmp_path
):
    rename(other_student, "їжак зразок")
    client.force_login(assistant)
    asked = {"assignment": assignment.pk, "attempts": "counted"}
    (file := tmp_path / "a.zip").write_bytes(
        client.post(f"/courses/{course.pk}/zip/", asked).getvalue()
    )
    with zipfile.ZipFile(file) as archive:
        archive.extractall(tmp_path / "unpacked")
    for place in (file, tmp_path / "unpacked"):
        assert {name: load().content for name, load in uploads_in(place).items()} == {
            "Їжак Зразок (student1)": CP1251,
            "їжак зразок (student2)": b"x = 3",
        }


def test_a_lab_has_its_code_once_its_answers_and_its_files(api, lab, parts, send, grade, assistant):
    grade(send(source="x = 1", typed=RIGHT[1], pdf=b"%PDF\0"), 100, 100)
    grade(send(source="x = 2", tasks=[parts.newton.pk]), 100, 0)
    url = f"/api/v1/assignments/{lab.pk}/zip/"
    files, index = unpacked(api(assistant).get(url).getvalue())
    for number in ("01", "02"):
        answers = json.loads(files.pop(f"Sample student 1/{number}/answers.json"))
        assert answers == {"1. Minimum": RIGHT[1]}
        assert files.pop(f"Sample student 1/{number}/4. Write-up/report.pdf") == b"%PDF\0"
    assert files == {
        "Sample student 1/01/solution.py": b"x = 1",
        "Sample student 1/02/solution.py": b"x = 1",
        "Sample student 1/02/solution (newton).py": b"x = 2",
    }
    assert [(x["variant"], x["score"], x["counted"]) for x in index] == [
        ("1", "70.0", "yes"),
        ("1", "45.0", "no"),
    ]
    assert "newton: solution (newton).py" in index[1]["files"]
    files, index = unpacked(api(assistant).get(url, {"attempts": "counted"}).getvalue())
    assert (files["Sample student 1/solution.py"], len(index)) == (b"x = 1", 1)


def test_it_reads_by_chunks_and_only_when_asked(
    instructor, course, assignment, student, send, join, monkeypatch
):
    def read():
        with CaptureQueriesContext(connection) as before:
            export = zip_submissions(instructor, course)
        assert not any('"content"' in each["sql"] for each in before)
        with CaptureQueriesContext(connection) as queries:
            files, _index = unpacked(b"".join(export.chunks))
        return files, len(before) + len(queries)

    def hand_in(person):
        submit(person, assignment, "a.py", person.email.encode())
        send(by=person, source="x = 1", pdf=person.email.encode())

    hand_in(student)
    _files, few = read()
    for number in range(4):
        hand_in(join(f"newcomer {number}"))
    files, many = read()
    assert (len(files), many) == (15, few)
    monkeypatch.setattr("assignments.bundles.gathering.STUDENTS_AT_ONCE", 2)
    monkeypatch.setattr("assignments.bundles.gathering.BYTES_AT_ONCE", 30)
    assert read()[0] == files
