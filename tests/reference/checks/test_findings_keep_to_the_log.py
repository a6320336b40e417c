"""Slips that resemble another fault are told what their calls show, and at which step."""

import pytest

from tests.graded import example, graded

# By task and example: the slip, and the first finding's step and words.
SLIPS = {
    ("random-descent", "cube_lists"): [("v + rng", "rng", 4, "surround the origin")],
    ("adam", "lists"): [("sqrt(v[i]", "sqrt(m[i]", 1, "steps follow the method's formula")],
    ("metropolis", "ball"): [("x0 += radius * d", "pass", 1, "Your row is still (0.5, -0.5)")],
    ("metropolis", "normal_predrawn"): [("+= moves", "-= moves", 4, "proposal is (-0.35182")],
    ("metropolis", "uniform_lists"): [("energy(y)", "energy(x)", 1, "calls 1 and 2 both")],
    ("annealing", "shrinking"): [("** (1 / steps)", "", 2, "the next ones shrink at once")],
    ("annealing", "stages_lists"): [("min(0", "max(0", 334, "its test of acceptance or")],
    ("uniform-search", "right_to_left"): [("a + i * h", "a", 2, "asks again for -3.")],
    ("dichotomy", "proportional_delta"): [("a = x1", "pass", 2, "first two probes again")],
    ("dichotomy", "three_points"): [("a, b = y, z", "a, b = b, z", 3, "the middle part is kept")],
    ("golden-section", "step_count"): [("b, x2, f2 =", "a, x2, f2 =", 3, "as if it had kept")],
    ("parabolic", "golden_safeguard"): [("x3, f3 = u, fu", "x3, f3 = u, p", 5, "first vertex")],
    ("parabolic", "four_cases"): [
        ("abs(u - x2) <=", "abs(u - x2) >=", 3, "first vertex with no call there"),
        ("    while True:", "    return math.nan\n    while True:", 3, "returns NaN"),
    ],
    ("armijo", "while_loop"): [("x + alpha0 * d", "x + d", 1, "only trial point")],
    ("wolfe", "strong_zoom"): [("f(x + t * d)", "f(x)", 1, "never leaves its first point")],
    ("wolfe", "strong_geometric"): [
        ("(lo * hi) **", "hi **", 3, "and you try 0.70711"),
        ("f(x + t * d)", "f(x)", 3, "with no call to f there"),
        ("break", "pass", 2, "does not end at the step that it returns"),
    ],
    ("fit-covariance", "givens_rows"): [("length > 0", "length < 0", None, "such as a division")],
    ("fit-covariance", "cholesky"): [("** 2", "** 3", None, "a multiple of the inverse")],
}


@pytest.mark.parametrize(
    ("slug", "name", "old", "new", "step", "words"),
    [(*parent, *slip) for parent, slips in SLIPS.items() for slip in slips],
)
def test_the_first_finding_says_what_the_calls_show(slug, name, old, new, step, words):
    source = example(slug, f"honest_{name}")
    assert old in source
    first = graded(slug, source.replace(old, new)).findings[0]
    assert words in first.message
    assert first.step == step
