import pytest

from reference.catalogue import all_tasks, get_task
from reference.customisation import Customisation, customise
from reference.formulas.own_functions import domain_of
from reference.refusal import Refusal
from tests.graded import codes, example
from worker.grading import grade
from worker.intake import Upload
from worker.marking.vetting import vet
from worker.running.variant import build_variant, reference_trial, shortcoming

LAB = {"formula": "7*x1^2 + 4*x1*x2 + 2*x2^2 + 10*x1", "start": [0, 0]}
CURVE = {"formula": "exp(x) - 2*x", "interval": [-1, 2], "eps": 1e-4}
SHIFTED = {"formula": "(x - a)^2", "interval": [0, 5], "parameters": {"a": [1, 4]}, "hidden": True}


def changed(slug, **changes):
    return customise(get_task(slug), Customisation(**changes))


@pytest.mark.parametrize("task", [*filter(domain_of, all_tasks())], ids=lambda task: task.slug)
def test_the_reference_solves_a_formula_in_every_task_that_takes_one(task):
    own = changed(task.slug, own_functions=[CURVE if domain_of(task) == "interval" else LAB])
    assert len(own.public) == len(task.public) + 1
    assert shortcoming(own, reference_trial(own, own.public[-1])) is None


def test_a_formulas_minimiser_is_found():
    assert changed("newton", own_functions=[LAB]).public[-1].expected == pytest.approx(
        [-1, 1], 1e-14
    )
    assert changed("dichotomy", own_functions=[CURVE]).public[-1].expected == pytest.approx(
        0.693147
    )


def test_a_hidden_function_follows_the_seed_and_leaves_the_other_cases_alone():
    task = changed("golden-section", own_functions=[SHIFTED])
    first, again, other = ([t.case.expected for t in build_variant(task, s)] for s in (1, 1, 2))
    assert first == again
    assert 1 < first[-1] != other[-1] < 4
    assert first[:-1] == [t.case.expected for t in build_variant(get_task("golden-section"), 1)]


def test_a_hidden_formula_stays_out_of_the_students_report(local_sandbox):
    task = changed("golden-section", own_functions=[SHIFTED])
    upload = Upload("a.py", task.reference_source().encode())
    report = grade(task, upload, seed=1, sandbox=local_sandbox)
    assert report.score == 100
    assert "(x - a)^2" in report.model_dump_json()
    assert "(x - a)^2" not in report.for_student().model_dump_json()


def test_weights_and_forms_change_the_grade(local_sandbox):
    def report(name, **changes):
        upload = Upload("a.py", example("dichotomy", name).encode())
        return grade(changed("dichotomy", **changes), upload, seed=0, sandbox=local_sandbox)

    assert report("wrong_centre_again", weights={"evaluations": 80}).score == 50
    assert report("honest_three_points", refused_forms=["two-probes"]).score == 100
    assert codes(report("honest_fixed_delta", refused_forms=["two-probes"])) == ["wrong-method"]


def test_limits_tolerance_and_imports():
    task = changed(
        "newton",
        limits={"calls": 77},
        eps_factor=10,
        allowed_imports=["scipy.optimize"],
        forbidden_imports=["scipy.linalg"],
    )
    assert (task.limits.calls, task.limits.memory_mb) == (77, 256)
    assert build_variant(task, 0)[-1].eps == pytest.approx(1e-7)
    assert {"scipy.optimize", "scipy.linalg"} & set(task.forbidden_imports) == {"scipy.linalg"}


def test_sound_changes_pass_with_no_warning():
    changes = Customisation(own_functions=[CURVE, SHIFTED], refused_forms=["three-points"])
    assert vet(get_task("dichotomy"), changes) == []


def test_changes_that_a_correct_solution_fails_are_warned_of():
    (warning, *_) = vet(get_task("newton"), Customisation(limits={"calls": 70}))
    assert "The correct example exact_search would score" in str(warning)


@pytest.mark.parametrize(
    ("slug", "function", "said"),
    [
        ("dichotomy", {"formula": "sin(x)", "interval": [0, 20]}, "not unimodal"),
        ("dichotomy", {"formula": "log(x)", "interval": [-1, 1]}, "no finite value at x = -1"),
        ("dichotomy", {"formula": "x^4 + 5", "interval": [-1, 2], "eps": 1e-6}, "Rounding hides"),
        ("dichotomy", SHIFTED | {"formula": "cos(a*x)"}, "not unimodal"),
        ("dichotomy", LAB, "needs an interval"),
        ("parabolic", {"formula": "x", "interval": [0, 1]}, "well inside"),
        ("newton", LAB | {"start": [0, 0, 0]}, "is 2, where 3"),
        ("newton", LAB | {"start": [-1, 1]}, "already at the minimum"),
        ("newton", LAB | {"parameters": {"x1": [0, 1]}}, "cannot be named"),
        ("newton", {"formula": "x1^2 - x2^2", "start": [1, 1]}, "No minimum"),
        ("newton", {"formula": "sqrt(1 + x1^2) + x2^2", "start": [3, 1]}, "reference solver"),
        ("conjugate-directions", {"formula": "cosh(x1) + x2^2", "start": [2, 1]}, "accurate"),
        ("nnls", LAB, "takes no test functions"),
    ],
)
def test_an_unusable_function_is_refused_with_the_reason(slug, function, said):
    with pytest.raises(Refusal, match=f"Function 1: .*{said}") as refusal:
        vet(get_task(slug), Customisation(own_functions=[function]))
    assert refusal.value.field == "own_functions"


@pytest.mark.parametrize(
    ("slug", "changes", "said"),
    [
        ("golden-section", {"limits": {"calls": 50}}, "the limit must be at least"),
        ("golden-section", {"weights": {"style": 5}}, "no 'style'"),
        ("stationary-point", {"weights": {"accuracy": 0}}, "must have a weight"),
        ("stationary-point", {"eps_factor": 2}, "no eps"),
        ("dichotomy", {"refused_forms": ["two-probes", "three-points"]}, "one form"),
    ],
)
def test_unusable_settings_are_refused_with_the_reason(slug, changes, said):
    with pytest.raises(Refusal, match=said):
        vet(get_task(slug), Customisation(**changes))
