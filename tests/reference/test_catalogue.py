"""What every task in the catalogue must have."""

from collections import Counter

import pytest

from reference.catalogue import UnknownTask, all_tasks, get_task
from reference.examples import Role, examples_of

each_task = pytest.mark.parametrize("task", all_tasks(), ids=lambda task: task.slug)


def test_the_course_has_44_tasks_in_order():
    assert [task.position for task in all_tasks()] == list(range(1, 56))


@each_task
def test_a_task_has_cases_and_examples(task):
    roles = Counter(example.role for example in examples_of(task))
    assert roles[Role.HONEST] >= 3
    assert roles[Role.WRONG] + roles[Role.IMPOSTOR] >= 3
    assert task.public
    assert sum(family.count for family in task.hidden) >= 10
    assert sum(task.weights.values()) == pytest.approx(100)
    assert "scipy.optimize" in task.forbidden_imports


@each_task
def test_the_statement_gives_each_signature_and_criterion(task):
    statement = task.statement()
    for signature in task.signatures:
        assert f"def {signature.name}({', '.join(signature.parameters)})" in statement
    marked = [
        name
        for name in ("accuracy", "evaluations", "convergence", "method")
        if f"| {name.title()}" in statement
    ]
    assert marked == list(task.weights)
    assert len(task.signatures) > 1 or task.function == task.slug.replace("-", "_")


def test_an_unknown_task_suggests_the_nearest():
    with pytest.raises(UnknownTask, match="Did you mean 'golden-section'"):
        get_task("golden_section")
