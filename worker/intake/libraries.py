"""The modules that a program may name besides its own."""

import sys

from worker.guest import display, preload

SHOWING = display.LIBRARIES
PROVIDED = frozenset({*sys.stdlib_module_names, *preload.LIBRARIES, *SHOWING})
SYMBOLIC = frozenset({"sympy", "symengine"})
ABSENT = SYMBOLIC | frozenset(
    {"sklearn", "torch", "tensorflow", "keras", "jax", "autograd", "numdifftools", "numba"}
    | {"mpmath", "cvxpy", "cvxopt", "pulp", "statsmodels", "joblib", "numexpr", "pytest"}
)
"""Libraries that labs use and the grader lacks. No uploaded folder is taken for one of them."""
