"""A student is told how large the cases are, and can try more than the plane before uploading."""

import re
from collections import defaultdict

import numpy as np
import pytest

from reference.cases import Case
from reference.catalogue import all_tasks, get_task
from reference.task import Task
from tests.graded import graded

# Every family is drawn for at least FEWEST rounds, and on until the stated ends have been met.
FEWEST, MOST = 100, 2000
POINTS = ("x0", "x", "v0", "g", "a")
OPENINGS = {"en": "The cases have ", "ru": "В тестах число ", "uk": "У тестах кількість "}
RANGES = {
    "en": r"(?P<low>\d+)(?: to (?P<high>\d+))? (?P<noun>\w+)",
    "ru": r"(?P<noun>\w+) — (?:от )?(?P<low>\d+)(?: до (?P<high>\d+))?",
    "uk": r"(?P<noun>[\w’]+) — (?:від )?(?P<low>\d+)(?: до (?P<high>\d+))?",
}
NOUNS = {
    "variables": ("переменных", "змінних"),
    "residuals": ("невязок", "нев’язок"),
    "constraints": ("ограничений", "обмежень"),
    "equations": ("уравнений", "рівнянь"),
    "terms": ("слагаемых", "доданків", "членов", "членів"),
}
IN_ENGLISH = {word: noun for noun, words in NOUNS.items() for word in (noun, *words)}

NEWTON_IN_THE_PLANE = """
    def newton(f, grad, hess, x0, eps):
        x = x0
        while np.linalg.norm(g := grad(x)) > eps:
            (a, b), (c, d) = hess(x)
            x = x - np.array([[d, -b], [-c, a]]) @ g / (a * d - b * c)
        return x
"""

Ranges = dict[str, tuple[int, int]]


def sizes(case: Case) -> dict[str, int]:
    given = case.arguments
    found = {}
    if (point := next((given[name] for name in POINTS if np.ndim(given.get(name))), None)) is None:
        if "A" in given:
            found["residuals"], found["variables"] = given["A"].shape
        if "errors" in given:
            found["terms"] = len(given["errors"])
        return found
    found["variables"] = len(point)
    for name, noun in (("residual", "residuals"), ("cons", "constraints")):
        if name in given:
            found[noun] = len(given[name].function(point))
    for name, noun in (("J", "constraints"), ("A", "equations")):
        if name in given:
            found[noun] = len(given[name])
    if "batch_grad" in given:
        found["terms"] = given["m"]
    return found


def stated(task: Task, language: str) -> Ranges:
    lines = task.statement(language).splitlines()
    [sentence] = [line for line in lines if line.startswith(OPENINGS[language])]
    return {
        IN_ENGLISH[each["noun"]]: (int(each["low"]), int(each["high"] or each["low"]))
        for each in re.finditer(RANGES[language], sentence)
    }


def drawn(task: Task, awaited: Ranges) -> Ranges:
    rng = np.random.default_rng(0)
    seen = defaultdict(set)
    for number in range(MOST):
        for case in [family.draw(rng) for family in task.hidden] if number else task.public:
            for noun, size in sizes(case).items():
                seen[noun].add(size)
        if number >= FEWEST and all(set(ends) <= seen[noun] for noun, ends in awaited.items()):
            break
    return {noun: (min(each), max(each)) for noun, each in seen.items() if each}


def takes_arrays(task: Task) -> bool:
    return any(isinstance(each, np.ndarray) for each in task.public[0].arguments.values())


WITH_ARRAYS = list(filter(takes_arrays, all_tasks()))
WITH_VARIABLES = [task for task in WITH_ARRAYS if "variables" in sizes(task.public[0])]


@pytest.mark.slow
@pytest.mark.parametrize("task", WITH_ARRAYS, ids=lambda task: task.slug)
def test_the_statements_give_the_true_ranges_of_sizes(task: Task) -> None:
    ranges = {language: stated(task, language) for language in OPENINGS}
    assert ranges["en"]
    assert ranges == dict.fromkeys(OPENINGS, drawn(task, ranges["en"]))


@pytest.mark.parametrize("task", WITH_VARIABLES, ids=lambda task: task.slug)
def test_each_function_has_a_public_case_beyond_the_plane_if_any_case_is(task: Task) -> None:
    beyond = {
        task.signature_for(case)
        for case in task.public
        if sizes(case)["variables"] > 2 and case.description
    }
    _, most = stated(task, "en")["variables"]
    assert beyond == (set(task.signatures) if most > 2 else set())


def test_a_newton_for_the_plane_fails_on_a_public_case_with_its_exception_shown() -> None:
    report = graded("newton", NEWTON_IN_THE_PLANE).for_student()
    public = [case for case in report.cases if not case.hidden]
    raised = [case for case in public if case.detail.error]
    assert [case.name for case in raised] == ["public-4"]
    assert raised[0].detail.description == get_task("newton").public[3].description
    assert "too many values to unpack" in raised[0].detail.error
    assert "public-4" in report.findings[0].cases
    assert "ValueError" in report.findings[0].message
