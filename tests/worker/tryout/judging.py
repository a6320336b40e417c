"""Grades against a solver that the test itself wrote, so both may run in this process."""

from reference.own_tasks.building import build_task
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.plots.traces import with_traces
from worker.report import Report
from worker.running.trials import run_cases, run_trial
from worker.running.trusted import TrustedRunner
from worker.running.variant import hidden_trials, public_trials


class Judge:
    def __init__(self, definition, seed=0):
        self.task, self.seed = build_task("own-sample", definition), seed
        solver = TrustedRunner.from_source(definition.solver.source)

        def solve(task, case):
            return run_trial(task, case, solver)

        self.variant = [*public_trials(self.task, solve), *hidden_trials(self.task, seed, solve)]

    def __call__(self, source):
        trials = run_cases(self.task, self.variant, TrustedRunner.from_source(source, "s.py"))
        results = assess(self.task, Program({"s.py": source}, "s.py"), trials)
        results["cases"] = with_traces(self.task, trials, results["cases"], results["findings"])
        return Report(task=self.task.slug, seed=self.seed, sandbox="none", **results)
