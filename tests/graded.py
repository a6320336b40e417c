"""Grades a test's own source in this process."""

import textwrap
from functools import cache

from reference.catalogue import get_task
from reference.examples import examples_of
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.report import Report
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant


@cache
def shared_variant(slug, seed):
    """One for all tests, with what has been read from its logs, as `verify` has for examples."""
    return tuple(build_variant(get_task(slug), seed))


def graded(slug, source, seed=0):
    task = get_task(slug)
    source = "import math\nimport numpy as np\n" + textwrap.dedent(source)
    runner = TrustedRunner.from_source(source, "solution.py")
    trials = run_cases(task, shared_variant(slug, seed), runner)
    results = assess(task, Program({"solution.py": source}, "solution.py"), trials)
    return Report(task=slug, seed=seed, sandbox="none", **results)


def example(slug, name):
    return next(each.source for each in examples_of(get_task(slug)) if each.name == name)


def edited(parent, old, new, seed=0):
    """`parent` is a task and one of its examples, or None for its reference solver."""
    slug, name = parent
    source = example(slug, name) if name else get_task(slug).reference_source()
    assert old in source
    return graded(slug, source.replace(old, new), seed)


def codes(report):
    return [finding.code for finding in report.findings]


def figure(report, name):
    figures = (each for criterion in report.criteria.values() for each in criterion.figures)
    return next(each for each in figures if each.name == name)
