"""Slips of the methods in n dimensions that still reach eps, and odd ways that are right."""

import pytest

from tests.graded import codes, edited

REGION, DOGLEG = ("trust-region", None), ("trust-region", "honest_dogleg")
SECULAR, STEIHAUG = ("trust-region", "honest_secular_newton"), ("trust-region", "honest_steihaug")
BISECTION = ("trust-region", "honest_eigen_bisection")
HALVING = ("gradient-threshold", "honest_index_lists")
MASKS = ("gradient-threshold", "honest_masks_golden")
STICKY = ("gradient-threshold", "honest_sticky_ternary")
SCALED, POWELL = ("gradient-scaled", None), ("nonlinear-cg", "honest_powell_dichotomy")
SLOPES, BRACKET = ("dfp", "honest_scaled_bisection"), ("bfgs", "honest_bracket_golden")
ARMIJO, EXACT = ("newton", "honest_armijo"), ("newton", "honest_exact_search")
WOLFE, GAIN = ("newton-damped", "honest_wolfe"), ("levenberg-marquardt", "honest_gain_ratio")
AXIS = ("coordinate-descent", "honest_golden_coordinate")
SLACK = ("bfgs", "honest_scaled_wolfe")
CHANGED = ("gradient-scaled", "honest_changed_variables")
PIVOTS = ("fit-covariance", "honest_gauss_jordan_lists")
FORCING = "min(0.1 * np.linalg.norm(g), g @ g)"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parent", "old", "new", "code", "words"),
    [
        (DOGLEG, "p @ H @ p / 2", "p @ H @ p / 3", "departs", "In public-7, after one with ρ"),
        (SECULAR, " - p @ H @ p / 2", "", "departs", "no threshold on ρ"),
        (SECULAR, "p @ H @ p / 2", "p @ H @ p", "departs", "In a hidden case you keep"),
        (SECULAR, "if gain > 0.75", "if new > 0.75", "radius-not-grown", "no longer"),
        (STEIHAUG, "<= min(0.1", "<= max(0.1", "slow-convergence", "never become Newton's"),
        (SLACK, "(y @ y) * eye", "(y @ new) * eye", "uphill", "public-2, step 2"),
        (CHANGED, "1, f(mu * y)", "1, f(mu * x0)", "never-moves", "goes on from none"),
        (("finite-differences", None), "= 1e-4", "= 1e-6", "step-too-short", "rounding"),
        (AXIS, "e, -2, 2", "e, -1, 2", "loose-search", "public-4, step 1"),
        (AXIS, "e, -2, 2", "e, -2, 1", "loose-search", "public-3, step 2"),
        (SLACK, "1e-14 * abs(fx)", "abs(fx)", "uphill-accepted", "public-7, step 1"),
        (ARMIJO, "norm(p) <= eps", "norm(x) <= eps", "stopped-early", "public-5, step 1"),
        (EXACT, "full = f(x + p)", "full = f(p)", "departs", "step by itself"),
        (REGION, "radius = length / 4", "radius = eps / 4", "departs", "over 200 times"),
        (BISECTION, "c / (w + mid)", "c / mid", "departs", "grow by less and less"),
        (SECULAR, "1e-10 * (1 - least)", "(1 - least)", "departs", "any allowed radius"),
        (DOGLEG, "2 * u @ d", "u @ d", "departs", "1.11 long"),
        (STEIHAUG, "(radius**2 - p @ p)", "radius**2", "departs", "outside the radius"),
        (HALVING, "t /= 2", "t /= 3", "wrong-sequence", "(1, 0.333, 0.111)"),
        (MASKS, "z = a + r * (b - a)\n", "z = r * (b - a)\n", "loose-search", "neither end at"),
        (MASKS, "y * d), f(x + z * d)", "y * d), f(x + d)", "loose-search", "public-4, step 2"),
        (STICKY, "max(abs(g))", "max(g)", "wrong-coordinates", "public-1, step 2"),
        (SCALED, "math.sqrt(5)", "math.sqrt(4)", "loose-search", "backtracking from 1"),
        (SCALED, "right = a + GOLDEN * (b - a)\n", "right = a\n", "loose-search", "from 1"),
        (POWELL, "best = f(x + t * d)", "best = f(x + d)", "loose-search", "public-5, step 1"),
        (SLOPES, "high = middle", "pass", "loose-search", "closes in on a point"),
        (BRACKET, "= 2.0, phi", "= 1.0, phi", "loose-search", "never looks beyond α = 1"),
        (EXACT, "p=p: f(x + t * p)", "p=p: f(x - t * p)", "loose-search", "39 lie on that side"),
        (ARMIJO, "return x + p", "return x - p", "departs", "public-4, step 6"),
        (WOLFE, "(low + high) / 2", "(low + high) / 3", "loose-search", "public-5, step 1"),
        (GAIN, "min(2 * nu, 10)", "max(2 * nu, 10)", "departs", "a factor of 20"),
        (PIVOTS, "abs(rows[i][k])", "rows[i][k]", "exception", "ZeroDivisionError"),
        (("finite-differences", "honest_nested"), "y, 1e-4", "y, 1e-2", "inaccurate", "public-5"),
        pytest.param(
            ("penalty", "honest_spectral"),
            "(g - new)",
            "(g + new)",
            "inner-unsolved",
            "over 900 gradients",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_slip_that_still_converges_is_found(parent, old, new, code, words):
    report = edited(parent, old, new)
    assert (report.score < 95, codes(report)[:1]) == (True, [code])
    assert words in report.findings[0].message


@pytest.mark.parametrize(
    ("parent", "old", "new"),
    [
        (REGION, "max(radius, 2 * length)", "2 * length"),
        (DOGLEG, "rho < 0.25", "rho < 0.22"),
        (DOGLEG, "radius = np.linalg.norm(p) / 4", "radius = np.linalg.norm(p) / 16"),
        (DOGLEG, "> 0.75 and np.linalg.norm(p) > 0.99 * radius", "> 0.5"),
        (DOGLEG, "radius=1.0", "radius=0.1"),
        (STEIHAUG, "hess(x0), 2.0", "hess(x0), np.clip(np.linalg.norm(grad(x0)), 0.1, 10)"),
        (STEIHAUG, "hess(x0), 2.0", "hess(x0), np.clip(np.linalg.norm(x0), 1, 10)"),
        (SECULAR, "radius * (1 + 1e-9)", "radius * 1.2"),
        (STEIHAUG, FORCING, "min(0.5, (g @ g) ** 0.25) * np.linalg.norm(g)"),
        (STEIHAUG, FORCING, "1e-6"),
        (STEIHAUG, FORCING, "0.01 * np.linalg.norm(g)"),
        (DOGLEG, "rho < 0.25", "rho <= 0.1"),
        (SLACK, "(s @ y) / (y @ y)", "np.linalg.norm(s) / np.linalg.norm(y)"),
        (("finite-differences", None), "= 1e-4", "= 6e-6"),
        (MASKS, "tol=1e-5", "tol=1e-2"),
        (BRACKET, "end, value = 2 * end, further", "break"),
        (SLOPES, "tol=1e-5", "tol=1e-2"),
        (EXACT, "0, 2, 1e-8", "-2, 2, 1e-8"),
        (EXACT, "0, 2, 1e-8", "0, 1, 1e-8"),
        (ARMIJO, "return x + p", "return x"),
        (WOLFE, "(low + high) / 2", "low + (high - low) / 10"),
        (GAIN, "min(2 * nu, 10)", "2 * nu"),
    ],
)
def test_an_odd_but_right_neighbour_gets_full_marks(parent, old, new):
    report = edited(parent, old, new)
    assert (report.score, codes(report)) == (100, [])
