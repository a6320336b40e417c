import ast
from collections import Counter
from itertools import islice

import pytest

from reference.catalogue import all_tasks, get_task
from reference.examples import Example, Role, examples_of
from reference.mutants import Kind, mutants_of

SOURCE = '''\
RATE = 0.5
UNUSED = 7


def unused(x):
    return x + 1


def descend(f, grad, x: tuple[1 + 1], eps):
    """Goes down."""
    step = 1.0
    while abs(g := grad(x)) > eps:  # ε
        trial = x - step * g
        print(x - trial, 3)
        if f(trial) < f(x):
            x = trial
        elif step > eps:
            step *= RATE
    return 2 * (x
                + eps)
'''


def mutants(source=SOURCE, function="descend", **options):
    return list(mutants_of([Example("own", Role.HONEST, source, None)], [function], **options))


@pytest.mark.parametrize(
    ("kind", "line", "text"),
    [
        (Kind.SIGN, 13, "trial = x + step * g"),
        (Kind.SIGN, 12, "while (g := grad(x)) > eps:  # ε"),
        (Kind.COMPARISON, 15, "if f(trial) > f(x):"),
        (Kind.CONSTANT, 1, "RATE = 0.25"),
        (Kind.VARIABLE, 15, "if f(x) < f(x):"),
        (Kind.DROPPED_LINE, 16, "pass"),
        (Kind.DROPPED_LINE, 17, "else: pass"),
        (Kind.DROPPED_TERM, 13, "trial = x - g"),
    ],
)
def test_each_kind_of_slip_is_made(kind, line, text):
    made = {(m.kind, m.line, m.source.split("\n")[m.line - 1].strip()) for m in mutants()}
    assert (kind, line, text) in made


def test_only_working_code_in_reach_is_changed():
    assert {each.line for each in mutants()} == {1, 11, 12, 13, 15, 16, 17, 18, 19, 20}


def test_no_variable_is_used_before_it_has_a_value():
    assert not {11, 13} & {each.line for each in mutants(only="dropped-line")}
    assert not [
        each for each in mutants(only="variable") if each.line in (12, 19) and "trial" in each.slip
    ]


def test_a_remainder_keeps_its_precedence_beside_wide_characters():
    made = mutants("def g(α, b, c): return α / (b + c) ** 2\n", "g", only="dropped-term")
    assert "def g(α, b, c): return α / (b + c)\n" in {each.source for each in made}


@pytest.mark.parametrize("source", [SOURCE, get_task("golden-section").reference_source()])
def test_mutants_differ_and_keep_their_line_numbers(source):
    made = mutants(source, "descend" if source is SOURCE else "golden_section")
    trees = {ast.dump(ast.parse(each.source)) for each in made} - {ast.dump(ast.parse(source))}
    assert len(trees) == len({each.id for each in made}) == len(made) > 20
    assert {each.source.count("\n") for each in made} == {source.count("\n")}


def test_a_sample_is_even_and_follows_its_seed_and_an_id_finds_its_mutant():
    task = get_task("golden-section")
    parents = [each for each in examples_of(task) if each.role is Role.HONEST][-2:]

    def sample(**options):
        return list(islice(mutants_of(parents, [task.function], **options), 12))

    first = sample(seed=1)
    assert first == sample(seed=1) != sample(seed=2)
    assert Counter(each.kind for each in first) == dict.fromkeys(Kind, 2)
    assert Counter(each.example for each in first) == {each.name: 6 for each in parents}
    assert sample(seed=2, only=first[3].id) == [first[3]]


def test_a_slip_in_the_target_of_a_walrus_compiles():
    source = "def descend(f, x):\n y = x\n while f(y := x / 2) < f(x):\n  x = y\n return x\n"
    sources = [each.source for each in mutants(source)]
    assert any("f(x := x / 2)" in each for each in sources)
    assert all(map(ast.parse, sources))


def test_the_first_mutants_of_many_tasks_hold_every_kind():
    def first(task):
        parents = [each for each in examples_of(task) if each.role is Role.HONEST][:1]
        return islice(mutants_of(parents, [task.function]), 2)

    assert {each.kind for task in all_tasks()[:12] for each in first(task)} == set(Kind)
