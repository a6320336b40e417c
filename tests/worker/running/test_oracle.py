import math

import numpy as np
import pytest

from reference.cases import Callback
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
