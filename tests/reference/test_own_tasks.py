"""From a definition to a task, and to a file and back."""

import ast
import json

import numpy as np
import pytest

from reference.customisation import Customisation, customise
from reference.labs.variants import Variants
from reference.own_tasks.building import build_task
from reference.own_tasks.definition import Package, code_fields
from reference.own_tasks.files import read_file, write_file
from reference.refusal import Refusal
from tests.own_solvers import definition

ON_AN_INTERVAL = {"interface": "interval", "oracles": [], "eps_means": "distance", "eps": 1e-4}
LEAST_SQUARES = {"interface": "least-squares", "oracles": []}
CONSTRAINED = {"interface": "constrained", "oracles": [], "eps_means": "value"}


def built(**changes):
    return build_task("own-descend", definition(**changes))


def drawn(task, seed=0):
    rng = np.random.default_rng(seed)
    return [family.draw(rng) for family in task.hidden for _ in range(family.count)]


def test_parameters_follow_eps_and_keep_their_type():
    task = built(parameters={"m": (3, 7), "h": (0.5, 1.0), "L": 2})
    assert task.signatures[0].parameters == ("grad", "hess", "x0", "eps", "m", "h", "L")
    assert [task.public[0].arguments[name] for name in "mhL"] == [5, 0.75, 2]
    given = [case.arguments for case in drawn(task)]
    assert all(type(each["m"]) is int and 3 <= each["m"] <= 7 for each in given)
    assert len({each["h"] for each in given}) == len(given) == 10


def test_a_labs_variant_keeps_the_instructors_constants():
    variants = Variants(functions=[{"formula": "x1^2 + 30*x2^2"}], start=(1, 1))
    task = customise(built(parameters={"L": 2}), Customisation(variants=variants), 1)
    assert (task.public[-1].name, task.public[-1].arguments["L"]) == ("variant-1", 2)


def test_no_title_breaks_out_of_the_starter():
    title = 'Powell""" + boom() + """ \\N'
    assert ast.get_docstring(ast.parse(built(title=title).starter())) == f"{title}."


@pytest.mark.parametrize(
    ("changes", "formula", "minimiser"),
    [
        (ON_AN_INTERVAL, {"formula": "(x - 2)^2", "interval": [0, 5]}, 2),
        ({}, {"formula": "(x1 - 1)^2 + (x2 + x1)^2", "start": [3, 3]}, [1, -1]),
        (LEAST_SQUARES, {"formula": "x1 - 1; x1 - 3; x2 - x1^2", "start": [0, 0]}, [2, 4]),
        (
            CONSTRAINED,
            {"formula": "x1 + x2; x1^2 + x2^2 - 2; -x1 - 5", "start": [0, 0.5]},
            [-1, -1],
        ),
        (CONSTRAINED, {"formula": "(x1 - 2)^2 + x2^2; x1 - 3", "start": [0, 1]}, [2, 0]),
    ],
)
def test_a_formula_has_its_true_minimiser_and_hidden_copies_elsewhere(changes, formula, minimiser):
    task = built(families=[], formulas=[formula], **changes)
    (public,) = task.public
    assert public.expected == pytest.approx(minimiser, abs=1e-6)
    hidden = drawn(task)
    assert len({str(case.expected) for case in (public, *hidden)}) == 11
    for case in hidden:
        for name in set(task.signatures[0].parameters) - {"a", "b", "x0", "eps"}:
            there, here = (each.arguments[name].function(each.expected) for each in (case, public))
            assert there == pytest.approx(here, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"function": "my method"}, "function", "cannot be a name"),
        ({"function": "lambda"}, "function", "cannot be a name"),
        ({"function": "min"}, "function", "is taken"),
        ({"parameters": {"eps": 1}}, "parameters", "is taken"),
        ({"parameters": {"h": (2, 1)}}, "parameters", "ends before it starts"),
        ({"oracles": ["hess"]}, "oracles", "at least one of these: f, grad"),
        ({"oracles": ["jac"]}, "oracles", "has no 'jac'"),
        ({"families": ["kinked"]}, "families", "has no 'kinked'"),
        ({"families": []}, "families", "Choose a family"),
        ({"statements": {"en": " "}}, "statements", "at least one language"),
        ({"interface": "interval", "oracles": []}, "eps_means", "need not vanish"),
        ({"formulas": [{"formula": "x1 - x2", "start": [1, 1]}]}, "formulas", "Function 1: No min"),
        (
            CONSTRAINED | {"families": [], "formulas": [{"formula": "x1; x2", "start": [1, 1]}]},
            "formulas",
            "No strict minimum",
        ),
    ],
)
def test_a_definition_that_makes_no_task_is_refused_at_its_field(changes, field, words):
    with pytest.raises(Refusal, match=words) as refusal:
        built(**changes)
    assert refusal.value.field == field


def package():
    solution = code_fields("розв’язок.py", "# Ньютон".encode("cp1251")) | {"expected": "wrong"}
    return Package(definition=definition(parameters={"m": 1, "h": 1.0}), solutions=[solution])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_comes_back_as_it_went(encoding):
    content = write_file(package()).decode().replace("\n", "\r\n").encode(encoding)
    assert read_file(content).model_dump_json() == package().model_dump_json()


def test_sorting_a_files_keys_keeps_the_order_of_the_arguments():
    content = json.dumps(json.loads(write_file(package())), sort_keys=True).encode()
    assert build_task("own-a", read_file(content).definition).signatures[0].parameters[-2:] == (
        "m",
        "h",
    )


def changed(**fields):
    return json.dumps(json.loads(write_file(package())) | fields).encode()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not JSON"),
        (write_file(package())[:300], "cut short"),
        ('{"title": "Метод"}'.encode("cp1251"), "not text in UTF-8"),
        (b"[" * 100_000, "not a task's file"),
        (b'{"cells": []}', "not a task's file"),
        (changed(format=2), "has format 2, and this optgrade reads format 1"),
        (changed(format=True), "has format True"),
        (changed(passed=True), "'passed' is not accepted"),
        (changed(solutions=[{"base64": "*"}]), "not Base64"),
        (changed(solutions=[{"source": "\ud800"}]), "solutions.0.source"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused_with_the_cause(content, words):
    with pytest.raises(Refusal, match=words):
        read_file(content)
