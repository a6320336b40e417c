from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone, translation

from assignments.courses.actions import create_course
from assignments.labs.actions import copy_lab, create_lab, publish_ready_lab
from assignments.labs.marks import give_mark
from assignments.labs.models import Lab
from assignments.labs.parts import add_part, edit_part, parts_of, remove_part
from assignments.labs.variants import change_variants
from assignments.publishing.actions import delete_assignment, edit_assignment, publish_task
from assignments.publishing.customising import change_tests, read_tests
from assignments.publishing.lifecycle import make_move
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_assignments
from assignments.publishing.versions import task_of
from assignments.regrading.actions import regrade_assignment, undo_regrade
from assignments.scores.reading import standing_of
from tests.assignments.labs.samples import FUNCTIONS, PARTS, QUESTION, RIGHT, VARIANTS, variants_of


def refuse_to_vet(monkeypatch):
    monkeypatch.setattr("assignments.publishing.vetting.vet", lambda *_: pytest.fail("vetted"))


def test_the_ready_lab_is_published_at_once_in_three_languages(instructor, course, monkeypatch):
    refuse_to_vet(monkeypatch)
    lab = publish_ready_lab(instructor, course, "unconstrained")
    assert (lab.assignment.state, lab.assignment.points, lab.variant_count) == ("open", 100, 30)
    assert set(lab.assignment.statements) == {"en", "ru", "uk"}
    with translation.override("uk"):
        report = parts_of(lab)[4]
        assert (str(report), str(lab)[:9]) == ("Звіт", "Безумовна")
        assert "«Безумовна" in course.events.get(action="labs.add").message.replace("“", "«")
        assert edit_part(instructor, report, title="Звіт").title == "Report"
    with pytest.raises(ValidationError, match="already has a lab"):
        publish_ready_lab(instructor, course, "unconstrained")
    assert publish_task(instructor, course, "newton").part_of is None


def test_a_lab_needs_points_to_open(instructor, course):
    lab = create_lab(instructor, course, "Own").lab
    with pytest.raises(ValidationError, match="needs a part"):
        make_move(instructor, lab.assignment, "publish")
    part = add_part(instructor, lab, kind="hand", title="Viva", points=3).part
    make_move(instructor, lab.assignment, "publish")
    with pytest.raises(ValidationError, match="needs a part"):
        remove_part(instructor, part)


@pytest.mark.parametrize(
    ("given", "field"),
    [
        (PARTS[2], "task"),
        (PARTS[4], "title"),
        (PARTS[2] | {"task": "none"}, "task"),
        ({"kind": "hand", "title": "A"}, "points"),
        ({"kind": "hand", "points": 1}, "title"),
        ({"kind": "hand", "title": "A\0", "points": 1}, "title"),
        ({"kind": "hand", "title": "A", "points": float("nan")}, "points"),
        ({"kind": "hand", "title": "A", "points": 9_999}, "points"),
        ({"kind": "hand", "title": "A", "points": 1, "question": QUESTION}, "question"),
        (PARTS[3] | {"title": "A", "points": 5}, "points"),
        ({"kind": "numbers", "title": "A", "points": 1}, "question"),
        (PARTS[0] | {"title": "A", "question": {"kind": "formula", "formula": "q"}}, "question"),
    ],
)
def test_a_bad_part_is_named(lab, instructor, given, field):
    with pytest.raises(ValidationError) as refusal:
        add_part(instructor, lab, **given)
    assert list(refusal.value.message_dict) == [field]
    assert (lab.parts.count(), lab.assignment.task_parts.count()) == (5, 2)


def test_parts_are_moved_and_removed(lab, parts, instructor):
    edit_part(instructor, parts.defence, position=1)
    remove_part(instructor, parts.splitting)
    assert [(each.position, str(each)) for each in parts_of(lab)] == [
        *((1, "Viva"), (2, "Minimum"), (3, str(parts.newton)), (4, "Write-up"))
    ]
    assert Assignment.objects.get(pk=lab.pk).points == 15


def test_work_and_marks_keep_their_meaning(lab, parts, send, instructor, student):
    send(source="x", typed=RIGHT[1], pdf=b"1")
    give_mark(instructor, parts.defence, student, [1.5])
    for part in (parts.numbers, parts.newton, parts.report, parts.defence):
        with pytest.raises(ValidationError, match="0 points instead"):
            remove_part(instructor, part)
    with pytest.raises(ValidationError, match="have answered"):
        edit_part(instructor, parts.numbers, question={"kind": "gradient"})
    with pytest.raises(ValidationError, match="Marks have been given"):
        edit_part(instructor, parts.defence, points=1)
    with pytest.raises(ValidationError, match="variant 1"):
        change_variants(instructor, lab, None)
    with pytest.raises(ValidationError, match="cannot be deleted"):
        delete_assignment(instructor, lab.assignment)
    edit_part(instructor, parts.defence, points=1.5)
    edit_part(instructor, parts.numbers, question=QUESTION | {"tolerance": 0.1})


def test_a_labs_tasks_follow_it(lab, parts, instructor, student):
    task = parts.newton.task
    make_move(instructor, lab.assignment, "withdraw")
    assert not visible_assignments(student)
    make_move(instructor, lab.assignment, "publish")
    assert task in visible_assignments(student)
    for change in (
        lambda: edit_assignment(instructor, task, due_at=timezone.now()),
        lambda: make_move(instructor, task, "close"),
        lambda: delete_assignment(instructor, task),
    ):
        with pytest.raises(ValidationError, match="part of the lab"):
            change()
    delete_assignment(instructor, lab.assignment)
    assert not Assignment.objects.exists()


def test_changed_tests_keep_the_variants(lab, parts, instructor, assignment):
    task = parts.newton.task
    change_tests(instructor, task, {"eps_factor": 10})
    assert read_tests(instructor, task).variants == lab.variants
    change_variants(instructor, lab, variants_of(*FUNCTIONS[:2]))
    task.refresh_from_db()
    tests = read_tests(instructor, task)
    assert (tests.eps_factor, tests.variants.total) == (10, 2)
    own, plain = (task_of(task, task.current_version, number).public for number in (2, None))
    assert list(own[-1].problem.minimiser) == pytest.approx([2, 3])
    assert len(own) == len(plain) + 1
    with pytest.raises(ValidationError, match="set in a lab"):
        change_tests(instructor, assignment, {"variants": VARIANTS})


def test_a_change_during_vetting_is_not_overwritten(lab, parts, instructor, monkeypatch):
    def vet(task, changes):
        monkeypatch.setattr("assignments.publishing.vetting.vet", lambda *_: [])
        change_tests(instructor, parts.newton.task, {"eps_factor": 10})
        return []

    monkeypatch.setattr("assignments.publishing.vetting.vet", vet)
    with pytest.raises(ValidationError, match="Try again"):
        change_variants(instructor, lab, variants_of(*FUNCTIONS[:2]))
    assert Lab.objects.get().variant_count == 3


def test_a_corrected_formula_counts_after_a_regrade(lab, send, grade, instructor, student):
    def score():
        return standing_of(lab.assignment, student).score

    upload = grade(send(source="x", typed=RIGHT[2]), 20, 20)
    change_variants(instructor, lab, variants_of(*FUNCTIONS[1:]))
    assert score() == 10

    regrade = regrade_assignment(instructor, lab.assignment)
    current = {task.current_version_id for task in lab.assignment.task_parts.all()}
    assert {run.version_id for run in regrade.runs.all()} == current
    grade(upload, 100, 100)
    assert score() == 70
    undo_regrade(instructor, regrade)
    assert score() == 10


def test_a_copy_has_the_definition_and_no_work(lab, parts, send, instructor, monkeypatch):
    send(source="x", typed=RIGHT[1])
    change_tests(instructor, parts.newton.task, {"eps_factor": 10})
    edit_assignment(instructor, lab.assignment, attempt_limit=3, statements={"uk": "Текст"})
    refuse_to_vet(monkeypatch)
    due, course = timezone.now() + timedelta(days=365), create_course(instructor, "Next year")
    copy = copy_lab(instructor, lab, course, due_at=due, published_at=None)

    def definition(of):
        own = Assignment.objects.get(pk=of.pk)
        return (own.title, own.points, own.statements, own.attempt_limit, of.variants), [
            (
                str(p),
                p.points,
                p.question,
                p.criteria,
                p.takes_file,
                p.task and read_tests(instructor, p.task),
            )
            for p in parts_of(of)
        ]

    assert definition(copy) == definition(lab)
    assert set(course.assignments.values_list("due_at", "published_at")) == {(due, None)}
    assert not copy.assignment.lab_uploads.exists() and not copy.student_variants.exists()
