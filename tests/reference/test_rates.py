import numpy as np
import pytest

from reference import rates


@pytest.mark.parametrize("p", [1, 1.618, 2])
def test_order_of_a_known_sequence(p):
    errors = [0.5]
    for _ in range(12):
        errors.append(0.4 * errors[-1] ** p)
    assert rates.order(np.array(errors)) == pytest.approx(p)


def test_errors_at_the_rounding_floor_are_dropped():
    assert rates.order(np.array([1e-1, 1e-2, 1e-4, 1e-8, 2e-16, 3e-16])) == pytest.approx(2)
    assert rates.order(np.array([1.0, 0.0, 0.0])) is None


def test_ratio_over_all_steps_and_the_last():
    errors = np.array([1, 0.5, 0.25, 0.001])
    assert rates.ratio(errors) == pytest.approx(0.1)
    assert rates.ratio(errors, last=1) == pytest.approx(0.004)
