from collections import namedtuple
from types import SimpleNamespace

import numpy as np
import pytest

from reference.cases import Numbers
from worker.guest.values import plain
from worker.running.answers import BadReturn, read_answer

X = np.array([1.0, 2.0, 3.0])


@pytest.mark.parametrize(
    "returned",
    [
        X,
        [1, 2, 3],
        (1.0, 2.0, 3.0),
        X.reshape(3, 1),
        [[1], [2], [3]],
        (X, 0.5, 7),
        [list(X), 0.5],
        (X, [X] * 100_000),
        (X, [{"step": 1}]),
        {"x": X, "f": 0},
        SimpleNamespace(x=X),
        namedtuple("Result", "f x")(0.5, X),
        namedtuple("Result", "point gradient")(X, X * 0),
        (X, [X * 9, X * 5, X]),
        (X, X * 0),
        [X, [X * 9, X]],
        (X, *range(10)),
    ],
)
def test_vectors(returned):
    assert read_answer(plain(returned), Numbers((3,))).tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "returned", [2, 2.0, np.float32(2), np.array([2.0]), (2, 0.5, 7), (2, [1, 2]), {"x": 2}]
)
def test_numbers(returned):
    assert read_answer(plain(returned), Numbers()) == 2


@pytest.mark.parametrize(
    ("returned", "said"),
    [
        (None, "None"),
        (X * np.nan, "NaN"),
        (1.5, "one number"),
        ("1 2 3", "must return a vector"),
        (X * 1j, "must return a vector"),
        (X[:2], "must return a vector"),
        ([X * 9, X * 5, X], "a vector, and it returned a list of several"),
        ([[9, 9, 9], [1, 2, 3]], "list of several"),
        ([X.reshape(3, 1)] * 3, "list of several"),
        ([{"x": X * 9}, {"x": X}], "list of several"),
        ([X] * 50, "list of several"),
        (([X * 9, X], 2), "must return a vector"),
        ((0.5, X), "must return a vector"),
        ({"point": X}, "must return a vector"),
    ],
)
def test_what_is_no_vector_is_named(returned, said):
    with pytest.raises(BadReturn, match=said):
        read_answer(plain(returned), Numbers((3,)))


def test_a_list_of_iterates_is_no_number_but_a_list_of_results_gives_one():
    assert read_answer(plain([2.0, 0.5, 7, 30]), Numbers()) == 2
    assert read_answer(plain([2.0, 0.5]), Numbers()) == 2
    with pytest.raises(BadReturn, match="a number, and it returned a list of several"):
        read_answer(plain([5.0, 3.0, 2.5, 2.0]), Numbers())
