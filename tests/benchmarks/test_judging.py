import pytest

from benchmarks.figures import p95
from benchmarks.peer_checks import check_case
from benchmarks.targets import judge
from tests.graded import example


def solver(name):
    scope = {}
    exec(example("golden-section", name), scope)
    return scope["golden_section"]


def test_p95_is_the_nearest_rank():
    assert p95(range(20, 0, -1)) == 19


def test_a_target_is_met_missed_or_not_measured():
    latency = {"report_median_ms": 100, "report_p95_ms": 800}
    median, tail, *rest = judge({"peers": {"nbgrader_single_ms": 4000}, "latency": latency})
    assert (median["value"], median["outcome"]) == (40, "met")
    assert (tail["value"], tail["outcome"]) == (5, "MISSED")
    assert {each["outcome"] for each in rest} == {"not measured"}


@pytest.mark.parametrize(("practice_ms", "outcome"), [(200, "met"), (201, "MISSED")])
def test_a_practice_run_may_be_no_slower_than_a_report(practice_ms, outcome):
    verdicts = judge({"latency": {"report_median_ms": 200, "practice_median_ms": practice_ms}})
    assert [each["outcome"] for each in verdicts if each["value"]] == [outcome]


def test_the_peers_checks_pass_a_right_answer():
    for seed in range(20):
        check_case(solver("honest_textbook"), seed)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("wrong_returns_value", "inaccurate"), ("wrong_both_points", "too many calls")],
)
def test_the_peers_checks_fail_a_wrong_one(name, cause):
    with pytest.raises(AssertionError, match=cause):
        check_case(solver(name), 0)
