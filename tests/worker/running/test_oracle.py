import math

import numpy as np
import pytest

from reference.cases import Callback, Case, Numbers
from reference.checks.waste import first_repeat
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial
from worker.running.execution import BadOracleCall, CallLimitReached
from worker.running.oracle import LoggingOracle


@pytest.fixture
def oracle():
    return LoggingOracle({"f": Callback(math.exp, ()), "grad": Callback(lambda x: 2 * x, (2,))}, 3)


def test_a_column_is_answered_with_a_column_and_logged_flat(oracle):
    assert oracle.call("grad", [np.array([[1.0], [2.0]])]).tolist() == [[2], [4]]
    assert oracle.log.points("grad").tolist() == [[1, 2]]


def test_each_point_of_an_array_is_a_call(oracle):
    assert oracle.call("f", [np.array([0.0, 1e9])]).tolist() == [1, math.inf]
    assert oracle.log.counts() == {"f": 2, "grad": 0}
    with pytest.raises(CallLimitReached):
        oracle.call("f", [np.zeros(2)])


@pytest.mark.parametrize(
    ("name", "arguments"), [("grad", [np.zeros(3)]), ("grad", [1.0, 2.0]), ("hess", [1.0])]
)
def test_a_call_that_does_not_fit_is_refused(oracle, name, arguments):
    with pytest.raises(BadOracleCall):
        oracle.call(name, arguments)
    assert len(oracle.log) == 0


@pytest.fixture
def paired():
    product = Callback(lambda x, v: x * v, (2,), second=(2,))
    return LoggingOracle({"hessvec": product, "prox": Callback(np.divide, (2,), second=())}, 9)


def test_a_second_argument_is_logged_flat_and_answered_in_kind(paired):
    x, column = np.array([2.0, 4.0]), np.array([[1.0], [3.0]])
    assert paired.call("hessvec", [x, column]).tolist() == [[2], [12]]
    assert paired.call("hessvec", [column, x]).tolist() == [2, 12]
    assert paired.call("prox", [column, 0.5]).tolist() == [[2], [6]]
    assert paired.call("prox", [x, np.array([2.0])]).tolist() == [1, 2]
    seconds = [np.asarray(call.second).tolist() for call in paired.log.calls]
    assert seconds == [[1, 3], [2, 4], 0.5, 2.0]


@pytest.mark.parametrize(
    ("name", "arguments", "got"),
    [
        ("hessvec", [], "none"),
        ("hessvec", [np.zeros(2)], "a vector of 2 numbers"),
        ("hessvec", [np.zeros(2), np.eye(2)], r"a vector .* then an array of shape \(2, 2\)"),
        ("prox", [0.5, np.zeros(2)], "a number and then a vector of 2 numbers"),
        ("prox", [np.zeros(2), 0.5, 1.0], "a vector .* then a number and then a number"),
    ],
)
def test_a_bad_pair_of_arguments_is_told_what_it_was(paired, name, arguments, got):
    with pytest.raises(BadOracleCall, match=f"{name} takes two arguments, .*; it got {got}$"):
        paired.call(name, arguments)
    assert len(paired.log) == 0


def test_a_call_is_a_repeat_only_if_both_arguments_are(paired):
    for t in (1.0, 2.0, 1.0):
        paired.call("prox", [np.ones(2), t])
    trial = Trial(Case("", {}, Numbers(), None), paired.log)
    assert repeated_calls(trial, "prox") == [(0, 2)]
    assert "prox at (1, 1), 1." in str(first_repeat([trial], "prox").detail)
