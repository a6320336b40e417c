import pytest

from reference.catalogue import get_task
from reference.customisation import Customisation, customise, with_variant
from reference.labs.pasting import read_list
from reference.refusal import Refusal
from worker.grading import grade
from worker.intake import Upload
from worker.marking.vetting import vet
from worker.running.variant import build_variant
from worker.running.variant_cache import VariantCache

BOWLS = read_list("3x1^2 + x1x2 + x2^2 - 5x1\n2x1^2 - x1x2 + 4x2^2 + 7x2", "(2, 1)")
CHANGES = Customisation(variants=BOWLS)
ROSENBROCK = {"formula": "100*(x2 - x1^2)^2 + (1 - x1)^2", "start": [0.002, 2]}


def test_a_variant_is_one_more_public_case_with_a_trace(local_sandbox):
    task = customise(get_task("newton"), CHANGES, 2)
    upload = Upload("a.py", task.reference_source().encode())
    report = grade(task, upload, seed=None, sandbox=local_sandbox)
    case = report.for_student().cases[-1]
    assert (report.score, case.name, case.kind) == (100, "variant-2", "individual variant")
    assert case.detail.description == "f = 2x₁² − x₁x₂ + 4x₂² + 7x₂"
    assert case.trace.own.points[0] == (2, 1)


def test_the_other_cases_stay_as_they_are():
    def runs(task):
        return {t.case.name: t.answer.tolist() for t in build_variant(task, 5)}

    changed = runs(customise(get_task("newton"), CHANGES, 1))
    assert changed.pop("variant-1") == pytest.approx([10 / 11, -5 / 11])
    assert changed == runs(get_task("newton"))


def test_variants_share_the_kept_runs_but_not_their_own_case():
    cache, task = VariantCache(), customise(get_task("newton"), CHANGES)
    first, second = (cache.variant(with_variant(task, BOWLS, n), 1) for n in (1, 2))
    apart = [
        (a.case.name, b.case.name) for a, b in zip(first, second, strict=True) if a.log is not b.log
    ]
    assert apart == [("variant-1", "variant-2")]
    assert len(cache.variant(task, 1)) == len(first) - 1


@pytest.mark.parametrize("slug", ["golden-section", "nnls"])
def test_a_task_that_takes_no_such_function_goes_without(slug):
    assert len(customise(get_task(slug), CHANGES, 1).public) == len(get_task(slug).public)
    assert vet(get_task(slug), CHANGES) == []


def test_a_stored_customisation_is_written_as_before():
    stored = '{"limits":{"calls":77}}'
    assert (
        Customisation.model_validate_json(stored).model_dump_json(exclude_defaults=True) == stored
    )


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("x1^2 - x2^2", "No minimum"),
        ("(x1 - 3)^2 + (x2 - 1)^2", "already at the minimum"),
        ("sqrt(1 + x1^2) + x2^2", "reference solver"),
    ],
)
def test_a_refusal_names_the_variant(line, said):
    variants = read_list(f"x1^2 + 2x2^2\n{line}", "(3, 1)")
    with pytest.raises(Refusal, match=f"^Variant 2: .*{said}") as refusal:
        vet(get_task("newton"), Customisation(variants=variants))
    assert (refusal.value.field, refusal.value.offer) == ("variants", {})


def test_equal_variants_are_warned_of():
    variants = read_list("x^2\n(x - 1)^2\nx²", "[-1, 3]")
    (warning,) = vet(get_task("golden-section"), Customisation(variants=variants))
    assert str(warning) == "Variants 1 and 3 are the same."


def offer_for(slug, changes):
    with pytest.raises(Refusal, match="would do for all cases") as refusal:
        vet(get_task(slug), changes)
    assert refusal.value.field == "limits"
    assert str(refusal.value.offer["calls"]) in str(refusal.value.text)
    return refusal.value.offer, str(refusal.value.text)


def test_one_offer_serves_the_catalogues_cases_and_every_variant():
    variants = read_list("x^2\n(x - 1)^2; [-1e5, 1e5]\n|x|", "[-1, 3]")
    changes = Customisation(limits={"calls": 10, "memory_mb": 99}, variants=variants)
    offer, _ = offer_for("golden-section", changes)
    assert list(offer) == ["calls"]
    assert vet(get_task("golden-section"), changes.with_limits(offer)) == []
    assert changes.with_limits(offer).limits.memory_mb == 99


@pytest.mark.slow
def test_splitting_on_rosenbrock_is_offered_limits_that_do(local_sandbox):
    task, changes = get_task("gradient-splitting"), Customisation(own_functions=[ROSENBROCK])
    offer, text = offer_for(task.slug, changes)
    assert text.startswith("Function 1: ")
    assert offer == {"calls": 120_000, "cpu_seconds": 8, "wall_seconds": 20}
    assert vet(task, changes.with_limits(offer)) == []
    changed = customise(task, changes.with_limits(offer))
    assert changed.limits.output_bytes == 4 * task.limits.output_bytes
    upload = Upload("a.py", task.reference_source().encode())
    assert grade(changed, upload, seed=None, sandbox=local_sandbox).score == 100


@pytest.mark.slow
def test_where_no_limit_would_do_none_is_offered():
    changes = Customisation(own_functions=[ROSENBROCK | {"eps": 1e-7}])
    with pytest.raises(
        Refusal, match=r"Function 1: .*would not do. Choose a larger eps"
    ) as refusal:
        vet(get_task("gradient-splitting"), changes)
    assert refusal.value.offer == {}
