"""How shared and differing features become a score."""

import random

import numpy as np

from worker.similarity.features import Bag, Features
from worker.similarity.scores import Likeness

EMPTY = Features(*[Bag({})] * 4)


def scores(*choices):
    """In a class of twenty, of which the rest have only feature 0."""
    programs = [
        EMPTY._replace(choices=Bag(dict.fromkeys(each, ())))
        for each in [*choices, *[[0]] * (20 - len(choices))]
    ]
    return Likeness(programs, EMPTY, len(programs)).scores


def test_separate_differences_count_for_more_than_the_results_of_one():
    pair = [1], [1, 5, 6, 7, 8]
    assert 0 < scores(*pair, [5], [6], [7], [8])[0, 1] < scores(*pair, [5, 6, 7, 8])[0, 1]


def test_separate_agreements_count_for_more_than_the_results_of_one():
    shared = [1, 2, 3, 4]
    separate = scores(shared, shared, [1], [2], [3], [4])
    assert separate[0, 1] > scores(shared, shared, shared)[0, 1]


def test_to_lack_what_most_have_is_a_difference():
    assert scores([0, 1], [1])[0, 1] < scores([0, 1], [0, 1])[0, 1]


def test_the_numbers_that_hashing_gives_to_features_change_no_score():
    draw = random.Random(0)
    programs = [draw.sample(range(300), 60) for _ in range(20)]
    hashed = [draw.getrandbits(63) for _ in range(300)]
    again = scores(*(sorted(hashed[feature] for feature in each) for each in programs))
    assert np.array_equal(scores(*programs), again)
    assert 0 <= again.min() < again.max() <= 1
