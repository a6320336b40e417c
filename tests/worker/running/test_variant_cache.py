import gc
import weakref

import pytest

from reference.catalogue import all_tasks, get_task
from reference.customisation import Customisation, customise
from worker.marking.scoring import mark
from worker.plots.traces import trace_of
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant
from worker.running.variant_cache import VariantCache

TASK = get_task("golden-section")
PUBLIC = len(TASK.public)


def runs(trials):
    return [(trial.case.name, trial.log.calls, trial.answer) for trial in trials]


def reused(first, second):
    return [a.log is b.log for a, b in zip(first, second, strict=True)]


def test_a_kept_variant_equals_a_new_one_and_keeps_what_is_read_of_public_runs_only():
    cache = VariantCache()
    first = cache.variant(TASK, 1)
    for trial in first:
        trial.derived["left by a check"] = 1
    second = cache.variant(TASK, 1)
    assert all(reused(first, second))
    assert runs(second) == runs(build_variant(TASK, 1))
    assert [bool(trial.derived) for trial in second] == [not trial.case.hidden for trial in second]


@pytest.mark.parametrize("task", all_tasks(), ids=lambda task: task.slug)
def test_what_is_read_of_public_runs_does_not_grow_and_holds_no_submission(task):
    variant = VariantCache().variant(task, None)
    runner = TrustedRunner({each.name: task.solver(each.name) for each in task.signatures})

    def graded():
        trials = run_cases(task, variant, runner)
        mark(task, trials)
        for trial in trials:
            trace_of(task, trial)
        return [set(trial.derived) for trial in variant], list(map(weakref.ref, trials))

    read, submitted = graded()
    assert graded()[0] == read
    gc.collect()
    assert not any(trial() for trial in submitted)


def test_another_seed_shares_the_public_cases_only():
    cache = VariantCache()
    first, second = cache.variant(TASK, 0), cache.variant(TASK, 2)
    assert reused(first, second) == [not trial.case.hidden for trial in first]
    assert runs(second) == runs(build_variant(TASK, 2))


def test_a_customised_task_has_runs_of_its_own():
    cache, changed = VariantCache(), customise(TASK, Customisation(eps_factor=10))
    cache.variant(TASK, 1)
    assert runs(cache.variant(changed, 1)) == runs(build_variant(changed, 1))


def test_the_least_recently_used_runs_leave_at_either_bound():
    calls = sum(len(trial.log) for trial in build_variant(TASK, 1))
    for cache in VariantCache(max_entries=2), VariantCache(max_calls=int(1.5 * calls)):
        first = cache.variant(TASK, 1)
        cache.variant(TASK, 2)
        assert sum(reused(first, cache.variant(TASK, 1))) == PUBLIC
