"""Slips that leave the answer right, and their honest neighbours."""

import pytest

from tests.graded import codes, edited, example, graded

ADAM, ANNEAL, SHRINK = ("adam", None), ("annealing", None), ("annealing", "honest_shrinking")
SPHERE, CHAIN = ("random-descent", "honest_shrinking_sphere"), ("metropolis", None)
TINY, PAIRS = ("dichotomy", "honest_tiny_delta"), ("dichotomy", "honest_recursive")
MIRROR, VERTICES = ("fibonacci", "honest_mirror"), ("parabolic", "honest_successive_vertices")
FIBONACCI, GOLDEN = ("fibonacci", None), ("golden-section", "honest_symmetric")
BEST_POINT = ("golden-section", "honest_best_point")
SPARE, DELTA = ("fibonacci", "honest_binet_spare_step"), ("fibonacci", "honest_final_delta")
ZOOM = ("wolfe", "honest_strong_zoom")
GUARDED, PARABOLA = ("parabolic", "honest_golden_safeguard"), ("goldstein", "honest_interpolation")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parent", "old", "new", "code", "words"),
    [
        (ADAM, "+ EPSILON", "- EPSILON", "wrong-epsilon", "public-4, step 1"),
        (ADAM, ") + EPSILON", " + EPSILON)", "wrong-epsilon", "public-4, step 1"),
        (("sgd", None), "x = x0", "x = 0 * x0", "start-not-evaluated", "first call is at (0, 0)"),
        (SPHERE, "radius / 2", "radius / 3", "proposal-size", "0.333 times as long"),
        (CHAIN, "(steps, x0.size)", "(steps - 1, x0.size)", "wrong-return", "has 199 rows"),
        (CHAIN, "(steps, x0.size)", "(steps + 1, x0.size)", "wrong-return", "has 201 rows"),
        (ANNEAL, "0.02, 1.0", "0.02, 0.5", "proposal-size", "fits no r from 0.7 to 1"),
        (ANNEAL, "0.02, 1.0", "0.02, 1.5", "proposal-size", "fits no r from 0.7 to 1"),
        (ANNEAL, "value < lowest", "value < proposed", "wrong-return", "In some cases"),
        (ANNEAL, "proposed <= value or ", "", "fails-downhill", "public-4"),
        (SHRINK, "(1 / steps)", "(2 / steps)", "proposal-size", "By the end of the run"),
        (SHRINK, "range(steps)", "range(steps + 1)", "too-many-evaluations", "401 steps"),
        (TINY, "left = mid - delta", "left = mid + delta", "wrong-cut", "the better probe"),
        (TINY, "return x,", "return left,", "wrong-return", "over eps from one of its ends"),
        (PAIRS, "m - d, b", "m, b", "wrong-cut", "halfway between the probes"),
        (("golden-section", "honest_lists"), "- xs[0] <", "- xs[1] <", "stopped-early", "2.89"),
        (("uniform-search", None), "2 * eps", "2.5 * eps", "stopped-early", "2.4 times"),
        (FIBONACCI, "y if f_y <= f_z", "y if f_y >= f_z", "wrong-return", "one of its ends"),
        (MIRROR, "n - 2", "n + 2", "repeated-evaluations", "4 repeated"),
        (VERTICES, "old = u", "pass", "too-many-evaluations", "a hundredth of eps"),
        (PARABOLA, "lo = t", "pass", "stalls", "public-7, step 4"),
        (PARABOLA, "hi - (hi - lo)", "hi + (hi - lo)", "leaves-bracket", "public-7, step 4"),
        (BEST_POINT, "else (x2, f2)", "else (b, f2)", "wrong-return", "has ruled out"),
        (BEST_POINT, "if f1 < f2 else", "if f1 > f2 else", "wrong-return", "loses your last"),
        (SPARE, "return x,", "return b,", "wrong-return", "7.982 in its middle"),
        (DELTA, "len(fib) - 2", "len(fib) - 3", "departs", "with k = 10"),
        (DELTA, "k > 2 else y", "k > 3 else y", "departs", "before it is the midpoint"),
        (ZOOM, "hi = lo", "hi = t", "repeated-evaluations", "97 more times"),
        (GUARDED, "k % 4 == 0", "k % 4 != 0", "departs", "3 or more safeguard steps"),
        (ANNEAL, "lowest = x, value\n    return", "_ = x, value\n    return", "wrong-return", ""),
    ],
)
def test_a_slip_that_hardly_moves_the_answer_is_found(parent, old, new, code, words):
    report = edited(parent, old, new)
    assert (report.score < 95, codes(report)[:1]) == (True, [code])
    assert words in report.findings[0].message


@pytest.mark.parametrize(
    ("parent", "old", "new", "code", "words"),
    [
        (GOLDEN, "return (a + b)", "return (x + b)", "wrong-return", "one of its ends"),
        (FIBONACCI, "len(fib) - 2", "len(fib) - 3", "departs", "that of N = 12"),
        (VERTICES, "(a + b - a1 / a2) / 2", "b", "stopped-early", "neither evaluates nor"),
        (("parabolic", None), "left == right", "left != right", "stalls", "step 3"),
        (("armijo", None), "x + alpha * d", "d + alpha * d", "off-the-ray", "without x"),
        (ZOOM, "lo, f_lo = t, value", "pass", "stalls", ""),
    ],
)
def test_a_slip_is_not_blamed_on_a_part_that_is_right(parent, old, new, code, words):
    first = edited(parent, old, new).findings[0]
    assert (first.code, words in first.message) == (code, True), first.message


@pytest.mark.parametrize(
    ("parent", "old", "new"),
    [
        (ADAM, "        m = b", "        if g @ g < 1e-12:\n            break\n        m = b"),
        (SPHERE, "patience=15", "patience=10"),
        (
            SPHERE,
            "patience:\n            radius, failures = radius / 2",
            "5:\n            radius, failures = radius * 0.85",
        ),
        (CHAIN, "np.array(samples)", "[x0, *samples]"),
        (ANNEAL, "0.02, 1.0", "0.02, 0.7"),
        (ANNEAL, "value < lowest", "value <= lowest"),
        (SHRINK, "0.8 * min(1, (theta / 0.3) ** 0.5)", "0.7 if theta > 0.1 else 0.03"),
        (SHRINK, "0.8 * min(1, (theta / 0.3) ** 0.5)", "1.0"),
        (GOLDEN, "return (a + b) / 2", "return x, f(x)"),
        (GOLDEN, "return (a + b) / 2", "return min((a + b) / 2, x, key=f)"),
        (("dichotomy", "honest_best_point"), "<= eps:", "<= 2 * eps:"),
        (("dichotomy", "honest_step_count"), "0.9 * eps", "eps"),
        (DELTA, "eps / 100", "eps / 10"),
        (DELTA, "while fib[-1]", "while fib[-2]"),
        (SPARE, "x = (a + b) / 2", "x = (y + z) / 2"),
        (SPARE, "x = (a + b) / 2", "x = min(a, (a + b) / 2, key=f)"),
        (
            SPARE,
            "        if fy is None:",
            "        if b - a <= eps:\n            break\n        if fy is None:",
        ),
        (VERTICES, "<= eps or", "<= eps / 10 or"),
        (("goldstein", "honest_interpolation"), "(hi - lo) / 4", "(hi - lo) / 20"),
        (BEST_POINT, "(x1, f1) if f1 < f2 else (x2, f2)", "x1"),
        (BEST_POINT, "(x1, f1) if f1 < f2 else (x2, f2)", "min(a, b, key=f)"),
        (GUARDED, "k % 4 == 0", "k % 2 == 1"),
    ],
)
def test_an_honest_neighbour_of_such_a_slip_gets_full_marks(parent, old, new):
    report = edited(parent, old, new)
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "name"),
    [
        ("adam", "wrong_no_root"),
        ("random-descent", "impostor_random_walk"),
        ("random-descent", "wrong_stale_value"),
        ("goldstein", "wrong_gradient_norm"),
        ("goldstein", "impostor_exact"),
    ],
)
def test_a_wrong_example_that_could_be_lucky_costs_the_same_on_every_seed(slug, name):
    scores = [graded(slug, example(slug, name), seed).score for seed in range(8)]
    assert max(scores) - min(scores) <= 10
