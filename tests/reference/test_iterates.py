"""Reading a run's iterates from its calls."""

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.evidence.iterates import rays
from reference.evidence.iterates.path import moving
from worker.running.trials import run_trial
from worker.running.trusted import TrustedRunner


@pytest.mark.parametrize(
    ("xs", "kept"),
    [
        ([], []),
        ([np.nan, 1], []),
        ([1, 2, 1, 3], [1, 2, 3]),
        ([1, 2, 1e100, 3], [1, 2]),
        # Moves too short to count add up.
        ([0, 6e-12, 12e-12, 18e-12, 1], [0, 12e-12, 1]),
    ],
)
def test_points_count_while_they_move_and_stay_finite(xs, kept):
    assert [point[1] for point in moving([np.array([7.0, x]) for x in xs])] == kept


def crawl(f, grad, x0, eps):
    x, direction = x0, -grad(x0)
    for _ in range(100):
        for halvings in range(15):
            f(x + direction / 2**halvings)
        x = x + 1e-6 * direction
        grad(x)
    return x


def test_a_run_stuck_on_one_line_is_not_read_to_its_end_for_each_step(monkeypatch):
    task = get_task("steepest-descent")
    trial = run_trial(task, task.public[0], TrustedRunner({task.function: crawl}))
    stretches, read = rays._stretches, []

    def counted(*arguments):
        for stretch in stretches(*arguments):
            read.append(len(stretch[0]))
            yield stretch

    monkeypatch.setattr(rays, "_stretches", counted)
    assert np.array_equal(rays.along_rays(trial)[0], trial.log.points("grad"))
    assert sum(read) < 10 * len(trial.log)
