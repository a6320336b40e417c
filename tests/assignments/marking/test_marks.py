from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assignments.courses.actions import enrol
from assignments.labs.models import HandMark
from assignments.labs.parts import edit_part
from assignments.marking.actions import MarkConflict, save_mark
from assignments.marking.items import item_of
from assignments.scores.reading import standing_of
from tests.assignments.labs.samples import RIGHT


def test_an_item_awaits_from_its_file_to_its_mark_and_again_for_a_newer_file(
    api, lab, parts, send, put, url, waiting, student, other_student, assistant
):
    def awaits_elsewhere(upload):
        states = api(student).get(f"/api/v1/lab-uploads/{upload.pk}/").json()["parts"]
        return standing_of(lab.assignment, student).awaits_marking, states[3]["state"]

    assert waiting() == []
    send(typed=RIGHT[1])
    assert waiting() == [("Viva", "1", False)]
    send(pdf=b"first")
    assert waiting() == [("Write-up", "1", False), ("Viva", "1", False)]
    put(parts.report, [3, 0.5], comment="Label the axes")
    put(parts.defence, [2])
    send(typed={"x_1": "7"})
    assert awaits_elsewhere(send(pdf=b"first")) == (False, "done")
    assert waiting() == []

    assert awaits_elsewhere(send(pdf=b"other")) == (True, "awaits-marking")
    assert waiting() == [("Write-up", "1", True)]
    assert standing_of(lab.assignment, student).score == 100 * (4 + 3.5 + 2) / 20
    put(parts.report, [3, 0.5], comment="Label the axes")
    assert waiting() == []

    assert api(assistant).delete(url(parts.report)).status_code == 204
    assert waiting() == [("Write-up", "1", False)]
    assert [each.kind for each in student.notices.all()] == ["labs.unmark", *["labs.mark"] * 3]
    assert "Took back the mark for “Write-up”" in lab.assignment.course.events.first().message
    assert not other_student.notices.exists()


def test_what_waits_follows_the_class_and_the_part(
    instructor, course, parts, send, waiting, student, assistant
):
    send(by=assistant, pdf=b"a trial")
    send(pdf=b"first")
    edit_part(instructor, parts.report, takes_file=False)
    assert waiting() == [("Write-up", "1", False), ("Viva", "1", False)]
    enrol(instructor, course, student.email, "assistant")
    assert waiting() == []


def test_a_defence_needs_no_upload_and_its_student_reads_it(
    api, client, lab, parts, put, url, student
):
    for _click in range(2):
        given = put(parts.defence, [1.5], comment="<b>Good</b>")
    assert (given["state"], given["lab_upload"], given["variant"]) == ("marked", None, None)
    assert api(student).get(url(parts.defence)).json()["mark"]["points"] == [1.5]
    client.force_login(student)
    page, _, anchor = student.notices.get().link.partition("#")
    shown = client.get(page).text
    assert f'id="{anchor}"' in shown and "&lt;b&gt;Good" in shown


def test_a_marker_undoes_nothing_unseen(api, parts, send, put, url, instructor):
    send(pdf=b"first")
    opened = api(instructor).get(url(parts.report)).json()["version"]
    put(parts.report, [1, 1], version=opened)
    put(parts.report, [1, 1], version=opened)
    unseen = put(parts.report, [2, 1], by=instructor, status=409)
    assert "Sample assistant" in unseen["detail"]
    now = put(parts.report, [2, 1], by=instructor, version=opened, status=409)["item"]
    assert now["mark"]["points"] == [1, 1]
    assert api(instructor).delete(f"{url(parts.report)}?version={opened}").status_code == 409

    saved = put(parts.report, [2, 1], by=instructor, version=now["version"])
    send(pdf=b"second")
    assert put(parts.report, [3, 1], version=saved["version"], status=409)["item"]["newer_file"]
    assert HandMark.objects.get().points == [2, 1]


@pytest.mark.django_db(transaction=True)
def test_of_two_markers_at_once_one_is_refused(lab, parts, student, assistant, instructor):
    item, start = item_of(assistant, lab, parts.defence.pk, student.pk), Barrier(2, timeout=30)

    def mark(marker):
        try:
            start.wait()
            save_mark(marker, item, [1], version=item.version)
            return marker
        except MarkConflict:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        [winner] = filter(None, pool.map(mark, (assistant, instructor)))
    assert (HandMark.objects.get().marked_by, student.notices.count()) == (winner, 1)


def test_a_team_is_one_item(
    api, lab, parts, send, put, url, waiting, team_up, student, other_student, assistant
):
    send(pdf=b"ours")
    team_up(student, other_student)
    assert waiting() == [("Write-up", "1", False), ("Viva", "1", False)]
    form = {"points": [3, 1]}
    [mate] = api(assistant).put(url(parts.report), form, format="multipart").json()["teammates"]
    assert mate["mark"]["points"] == [3, 1]
    put(parts.defence, [2], whole_team=False)
    assert waiting() == [("Viva", "2", False)]
    told = [each.notices.filter(kind="labs.mark").count() for each in (student, other_student)]
    assert told == [2, 1]
    assert api(other_student).get(url(parts.defence, other_student)).json()["teammates"] == []

    api(assistant).delete(f"{url(parts.report)}?whole_team=false")
    assert waiting() == [("Write-up", "1", False), ("Viva", "2", False)]
    api(assistant).delete(url(parts.report))
    assert not parts.report.marks.exists()


def test_bad_input_is_named_and_stores_nothing(api, lab, parts, put, url, assistant, outsider):
    for points in (
        [4, 1],
        [-1, 1],
        [1],
        [],
        ["nan", 1],
        ["inf", 1],
        [True, 1],
        None,
        "x",
        [1] * 99,
    ):
        assert set(put(parts.report, points, status=400)) == {"points"}
    for field, value in (("comment", "\0"), ("comment", "x" * 10**5), ("whole_team", "maybe")):
        assert set(put(parts.report, [1, 1], status=400, **{field: value})) == {field}
    put(parts.numbers, [1], status=404)
    for stranger in (assistant, outsider):
        put(parts.defence, [1], of=stranger, status=404)
    staff, huge = api(assistant), 10**30
    for path in (f"{huge}/marks/1/", f"{parts.report.pk}/marks/{huge}/"):
        assert staff.get(f"/api/v1/labs/{lab.pk}/parts/{path}").status_code == 404
    for name, value in (("state", "x"), ("part", huge), ("student", "x"), ("group", "%00")):
        assert set(staff.get(f"/api/v1/labs/{lab.pk}/marks/?{name}={value}").json()) == {name}
    assert not HandMark.objects.exists()


def test_a_larger_class_costs_no_more_queries(
    api, client, join, course, lab, parts, send, put, url, team_up, instructor
):
    client.force_login(instructor)
    staff = api(instructor)
    pages = [f"/courses/{course.pk}/awaiting/", f"/labs/{lab.pk}/marking/?state=any"]
    pages.append(url(parts.report, route="lab-mark"))
    lists = [f"/api/v1/courses/{course.pk}/awaiting/", f"/api/v1/labs/{lab.pk}/marks/"]

    def counts(*names):
        for name in names:
            send(by=(newcomer := join(name)), pdf=name.encode())
            put(parts.defence, [1], of=newcomer)
            team_up(newcomer, join(f"{name} mate"))
        found = []
        for reader, each in [*((client, e) for e in pages), *((staff, e) for e in lists)]:
            with CaptureQueriesContext(connection) as made:
                assert reader.get(each).status_code == 200
            found.append(len(made))
        return found

    assert counts("a") == counts("b", "c")
