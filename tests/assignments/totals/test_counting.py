from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from random import Random

import pytest
from django.utils import timezone

from assignments.deadlines.models import Extension
from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing
from assignments.totals.bands import ECTS
from assignments.totals.counting import Scheme
from assignments.totals.models import Scale
from assignments.totals.reading import own_totals


def whole(marks, **scale):
    """`marks` are pairs of points and a score."""
    assignments = [Assignment(pk=pk, points=points) for pk, (points, _) in enumerate(marks, 1)]
    standings = {pk: Standing(score) for pk, (_, score) in enumerate(marks, 1)}
    return Scheme(Scale(bands=ECTS, **scale), assignments).total(standings).whole


@pytest.mark.parametrize(
    ("marks", "scale", "shown"),
    [
        ([(10, 87), (30, 50)], {}, ("23.7", "40", "FX")),
        ([(10, 89.5)], {"out_of": 100, "decimals": 0}, ("90", "100", "A")),
        ([(10, 89.49)], {"out_of": 100, "decimals": 0}, ("89", "100", "B")),
        ([(10, 88.5)], {"out_of": 100, "decimals": 0}, ("89", "100", "B")),
        ([(10, 89.995)], {"out_of": 100}, ("90", "100", "A")),
        ([(60, 53.5 / 0.6)], {"out_of": 60, "decimals": 0}, ("54", "60", "A")),
        ([(7, 82)], {"out_of": 5, "decimals": 1}, ("4.1", "5", "B")),
        ([(1, 81.01)], {"out_of": 100, "decimals": 0, "rounding": "up"}, ("82", "100", "B")),
        ([(0.1, 60), (0.2, 60)], {"out_of": 100, "rounding": "up"}, ("60", "100", "E")),
        ([(90, 100 / 3), (90, 66.666666667)], {"rounding": "down"}, ("90", "180", "FX")),
        ([(10.5, 100)], {"decimals": 0, "rounding": "down"}, ("10.5", "10.5", "A")),
        ([(10.5, 99)], {"decimals": 0, "rounding": "up"}, ("10.5", "10.5", "A")),
        ([(10, None), (0, 100)], {}, ("0", "10", "F")),
    ],
)
def test_the_letter_follows_the_rounded_total(marks, scale, shown):
    assert whole(marks, **scale) == (Decimal(shown[0]), Decimal(shown[1]), shown[2])


def test_it_agrees_with_exact_fractions():
    rng = Random(1)
    ways = {"up": ceil, "down": floor, "nearest": lambda x: floor(x + Fraction(1, 2))}
    for _ in range(1000):
        marks = [(rng.choice([0.1, 0.3, 2.5, 7]), rng.randrange(201) / 2) for _ in range(3)]
        out_of, decimals, way = rng.choice([5, 60, 100]), rng.randrange(3), rng.choice(list(ways))
        exact = [(Fraction(str(points)), Fraction(score)) for points, score in marks]
        share = sum(p * s for p, s in exact) / sum(p for p, _ in exact) / 100
        value = Fraction(ways[way](share * out_of * 10**decimals), 10**decimals)
        letter = next(b["letter"] for b in ECTS if 100 * value / out_of >= b["min_percent"])
        assert whole(marks, out_of=out_of, decimals=decimals, rounding=way) == (
            value,
            out_of,
            letter,
        )


def test_no_points_make_no_total():
    assert whole([]) is whole([(0, 100)], out_of=100) is None


def figures(student, course):
    total = own_totals(student)[course.pk]
    return [each and each[:2] for each in (total.whole, total.so_far)] + [total.all_due]


def test_unreleased_work_does_not_count(work, student, course):
    work(10, 50)
    work(20, 100, published_at=None)
    work(40, 100, published_at=timezone.now() + timedelta(1))
    assert figures(student, course) == [(5, 10), (5, 10), True]


def test_so_far_covers_what_has_been_due(work, student, course):
    work(10, 20, days=3)
    work(1, days=None)
    assert figures(student, course) == [(2, 11), None, False]
    work(20, 100)
    work(40)
    work(100, 50, days=None)
    work(200, days=5, closes_at=timezone.now())
    extended = work(400)
    Extension.objects.create(
        assignment=extended, student=student, due_at=timezone.now() + timedelta(1)
    )
    assert figures(student, course) == [(72, 771), (70, 360), False]


def test_an_upload_that_waits_is_not_yet_a_zero(submission, finish, student, course):
    Assignment.objects.update(due_at=timezone.now())
    assert figures(student, course) == [(0, 100), None, False]
    finish(submission, 80)
    assert figures(student, course) == [(80, 100), (80, 100), True]


def test_the_best_sitting_counts_once_at_the_first_ones_points(work, student, course):
    first = work(10, 40)
    second = work(100, 30, days=9, resit_of=first)
    assert figures(student, course) == [(4, 10), (4, 10), True]
    work(100, 70, resit_of=second)
    work(100, 100, resit_of=first, published_at=None)
    assert figures(student, course) == [(7, 10), (7, 10), True]
    Assignment.objects.filter(pk=first.pk).update(published_at=None)
    [line] = own_totals(student)[course.pk].lines
    assert (line.assignment, line.earned) == (second, 7)


def test_a_labs_tasks_do_not_count_by_themselves(work, student, course):
    work(5, 100, task_slug="newton", part_of=work(10, 50))
    assert figures(student, course)[0] == (5, 10)
