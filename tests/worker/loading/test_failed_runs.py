"""An exception that reading could not foresee still comes with its real cause."""

import pytest

from reference.catalogue import get_task
from tests.worker.loading.labs import TASK, lab, upload
from tests.worker.loading.student import follow
from worker.grading import grade

TIMED = """
def timed(function):
    def run(*arguments):
        return function(*arguments)
    return run
"""
DESCENT = """
import numpy as np
def gradient_constant(grad, x0, eps, L):
    {start}
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - g / L
    return x
"""


def report(sandbox, text, task=TASK):
    return grade(task, upload(text), seed=None, sandbox=sandbox)


@pytest.mark.parametrize("parameters", ["a, b, eps, f", "f, a, b, eps, verbose"])
def test_a_decorated_function_that_does_not_fit_gets_the_whole_advice(local_sandbox, parameters):
    text = lab(f"{TIMED}@timed").replace("f, a, b, eps", parameters)
    message = report(local_sandbox, text).findings[0].message
    assert message.startswith("Your code raised TypeError")
    assert report(local_sandbox, follow(text, message)).score == 100


def test_an_assigned_name_that_does_not_fit_gets_the_whole_advice(local_sandbox):
    text = lab("from functools import partial", bottom="golden_section = partial(search, 0.1)")
    text = text.replace("def golden_section(f, a, b, eps)", "def search(eps, f, a, b)")
    message = report(local_sandbox, text).findings[0].message
    assert report(local_sandbox, follow(text, message)).score == 100


def test_a_decorated_function_that_fits_keeps_its_own_error(local_sandbox):
    message = report(local_sandbox, lab(f"{TIMED}@timed", start="1 / 0")).findings[0].message
    assert "ZeroDivisionError" in message and "wrapper" not in message


@pytest.mark.parametrize(
    ("start", "is_named"),
    [
        ("x = np.array([x0[0], x0[1]])", True),
        ("u, v = x0; x = np.array([u, v])", True),
        ("x = x0; 1 / (len(x0) - 3)", False),
        ("x = x0[:1]", False),
    ],
)
def test_code_for_two_variables_is_told_so(local_sandbox, start, is_named):
    found = report(local_sandbox, DESCENT.format(start=start), get_task("gradient-constant"))
    (message,) = (each.message for each in found.findings if each.code == "exception")
    assert ("This case has 3 variables, and your code runs only with 2." in message) == is_named


def test_a_ragged_list_is_not_blamed_on_sympy(local_sandbox):
    message = report(local_sandbox, lab(start="f([a, [a, b]])  # no sympy")).findings[0].message
    assert "mixes numbers with arrays" in message and "SymPy" not in message
