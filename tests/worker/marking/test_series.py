from dataclasses import replace

import pytest

from reference.catalogue import get_task
from reference.examples import Example, Role
from reference.limits import Limits
from reference.mutants import Kind, Mutant
from worker.marking.mutation.series import Series

TASK = replace(get_task("golden-section"), limits=Limits(calls=250))
RIGHT = TASK.reference_source()


def gradings(hangs, *, whole):
    source = f"""{RIGHT}
right = golden_section
def golden_section(f, a, b, eps):
    while {hangs}:
        f(a)
    return right(f, a, b, eps)
"""
    series = Series(TASK, 3, [Example("reference", Role.HONEST, RIGHT, None)], whole=whole)
    return series.grade(Mutant("id", "reference", Kind.SIGN, 1, "", source))


@pytest.mark.parametrize(("hangs", "given_up"), [("a < 0", False), ("True", True)])
def test_the_short_way_gives_the_scores_of_the_whole(hangs, given_up):
    short, whole = gradings(hangs, whole=False), gradings(hangs, whole=True)
    assert [each.score for each in short] == [each.score for each in whole]
    assert [each.cut_short for each in short] == [False, given_up, given_up]
    assert [bool(each.findings) for each in short] == [True, False, False]
    assert all(each.findings and not each.cut_short for each in whole)


def test_a_mutant_is_compared_with_its_parent_until_it_is_marked_down():
    assert all(each.same_calls and each.score == 100 for each in gradings("False", whole=False))
