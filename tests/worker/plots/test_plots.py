import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

from reference.catalogue import all_tasks, get_task
from reference.problems.terraces import Terraces
from reference.translation import translator
from worker.plots.drawing import svg
from worker.plots.error import theory_line
from worker.plots.kinds import plots_of
from worker.plots.path import window
from worker.plots.series import thinned
from worker.plots.step import acceptance
from worker.plots.traces import trace_of
from worker.report import Trace
from worker.running.trials import run_trial
from worker.running.trusted import TrustedRunner
from worker.running.variant import reference_trial

NO_PROGRESS_IN_CALLS = {
    *("linear-cg", "lanczos", "fit-covariance", "nnls", "projections"),
    *("stationary-point", "kkt-check", "finite-differences", "convergence-rate"),
}
ONE_OF_EACH_KIND = ["golden-section", "wolfe", "steepest-descent", "annealing", "metropolis"]


def traced(task, solver=None, number=0):
    case = task.public[number]
    trial = reference = reference_trial(task, case)
    if solver:
        trial = run_trial(task, case, TrustedRunner({task.function: solver}), reference)
    return trace_of(task, trial)


def draws(task, trace, number=0):
    case = task.public[number]
    pictures = [svg(plot, task, case, trace, marked_step=2) for plot in plots_of(trace)]
    return pictures and all(ElementTree.fromstring(each).tag.endswith("svg") for each in pictures)


def wandering(factor, calls):
    """Calls every oracle at points that grow by `factor`, and returns nothing of use."""

    def solver(*arguments):
        x = next(each for each in arguments if not callable(each)) + 1.0
        for _ in range(calls):
            for oracle in filter(callable, arguments):
                oracle(x)
            x = x * factor
        return x

    return solver


@pytest.mark.parametrize("task", all_tasks(), ids=lambda task: task.slug)
def test_every_iterative_task_has_short_traces_and_plots(task):
    drawn = (k for k, case in enumerate(task.public) if not isinstance(case.problem, Terraces))
    traces = [traced(task, number=number) for number in drawn]
    if task.slug in NO_PROGRESS_IN_CALLS:
        assert not any(traces)
        return
    assert all(trace.own.numbers for trace in traces)
    assert all(map(plots_of, traces))
    assert sum(len(trace.model_dump_json()) for trace in traces) < 20_000
    for solver in (wandering(-1e30, 20), wandering(math.nan, 3), wandering(1, 0)):
        trace = traced(task, solver)
        assert Trace.model_validate_json(trace.model_dump_json()) == trace


@pytest.mark.parametrize("slug", ["newton", "barrier", "projected-gradient", "sgd", "goldstein"])
def test_honest_runs_are_drawn(slug):
    assert draws(get_task(slug), traced(get_task(slug)))


@pytest.mark.parametrize("slug", ["newton", "barrier", "gauss-newton", "random-descent", "sgd"])
def test_a_run_in_three_variables_has_its_error_drawn_and_every_coordinate_kept(slug):
    task, number = get_task(slug), -2 if slug == "newton" else -1
    trace = traced(task, number=number)
    assert plots_of(trace) == ["error"]
    assert draws(task, trace, number=number)
    assert {len(point) for point in trace.own.points} == {3}


def test_a_chain_in_three_variables_has_its_values_drawn_from_the_start():
    task = get_task("metropolis")
    trace = traced(task, number=-1)
    assert plots_of(trace) == ["values"]
    assert draws(task, trace, number=-1)
    given = task.public[-1].arguments
    assert (trace.own.points[0], trace.own.numbers[-1]) == (tuple(given["x0"]), given["steps"])


@pytest.mark.parametrize("slug", ["golden-section", "wolfe"])
def test_the_marked_step_is_drawn_only_where_the_run_has_it(slug):
    task = get_task(slug)
    trace = traced(task)
    for step, count in ((trace.own.numbers[-1], 1), (10**6, 0)):
        picture = svg(plots_of(trace)[-1], task, task.public[0], trace, marked_step=step)
        assert picture.count(b"<!-- Step %d -->" % step) == count


def test_thinning_spares_the_marked_step():
    task = get_task("metropolis")
    trial = reference_trial(task, task.public[0])
    assert 97 not in trace_of(task, trial).own.numbers
    assert {96, 97} < set(trace_of(task, trial, 97).own.numbers)


def test_a_step_in_three_variables_is_drawn():
    task = get_task("wolfe")
    number = next(k for k, case in enumerate(task.public) if case.arguments["x"].size == 3)
    assert draws(task, traced(task, number=number), number=number)


@pytest.mark.parametrize("slug", ONE_OF_EACH_KIND)
@pytest.mark.parametrize(("factor", "calls"), [(-1e30, 20), (math.nan, 3), (1, 0)])
def test_diverging_nan_and_empty_runs_are_drawn(slug, factor, calls):
    assert draws(get_task(slug), traced(get_task(slug), wandering(factor, calls)))


@pytest.mark.parametrize("language", ["ru", "uk"])
@pytest.mark.parametrize("slug", ["dichotomy", "wolfe", "barrier"])
def test_a_translated_legend_stays_inside_the_picture(slug, language, monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    task, translate = get_task(slug), translator(language, slug)
    trace = traced(task)
    for plot in plots_of(trace):
        svg(plot, task, task.public[0], trace, words=lambda text: text.render(translate))
        [legend] = figures[-1].legends
        assert legend.get_window_extent().width < figures[-1].bbox.width


def test_a_hidden_case_has_no_trace():
    task = get_task("newton")
    assert trace_of(task, reference_trial(task, replace(task.public[0], hidden=True))) is None


def test_an_endless_run_is_cut():
    trace = traced(get_task("gradient-constant"), wandering(1.0001, 10**9))
    assert trace.own.cut
    assert not trace.reference.cut


def test_thinning_keeps_both_ends():
    kept = thinned(10_000)
    assert kept == sorted(set(kept))
    assert (len(kept), kept[:3], kept[-2:]) == (48, [0, 1, 2], [9998, 9999])


def test_the_theory_bounds_steepest_descent_on_a_quadratic():
    task = get_task("steepest-descent")
    trace, (least, greatest) = traced(task), task.public[0].problem.spectrum
    assert trace.ratio == pytest.approx((greatest - least) / (greatest + least))
    numbers, line, _ = theory_line(trace)
    assert (np.log10(trace.own.errors) <= np.interp(trace.own.numbers, numbers, line) + 0.01).all()


def test_the_line_of_order_two_doubles_its_fall():
    falls = np.diff(theory_line(traced(get_task("newton"), number=2))[1])
    assert falls[1:] == pytest.approx(2 * falls[:-1])


def test_golden_intervals_shrink_by_the_golden_ratio():
    errors = np.array(traced(get_task("golden-section")).own.errors)
    assert errors[1:9] / errors[:8] == pytest.approx(0.618, abs=0.01)


def test_a_runaway_point_does_not_shrink_the_picture():
    low, high = window(np.array([[1e50, 0.0]]), np.array([[0.0, 0.0], [1.0, 1.0]]))
    assert (high - low).max() < 2


def test_the_accepted_range_follows_the_assignments_form():
    weak = get_task("wolfe")
    strong = replace(weak, refused_forms=frozenset({"weak"}))
    case, step = weak.public[2], 0.2
    assert case.problem.steepness(step) < -case.arguments["c2"]
    assert acceptance(weak, case)(step)
    assert not acceptance(strong, case)(step)


def test_threads_draw_in_their_own_theme():
    task = get_task("golden-section")
    trace = traced(task)
    with ThreadPoolExecutor(2) as pool:
        light, dark = pool.map(
            lambda theme: svg("error", task, task.public[0], trace, theme=theme), ["light", "dark"]
        )
    assert (b"#27479e" in light, b"#27479e" in dark, b"#9db5fa" in dark) == (True, False, True)


def test_grading_does_not_load_matplotlib():
    code = "import sys, worker.grading; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
