import pytest

from tests.conftest import absent
from tests.drill.drill import run_drill
from tests.drill.parts import missing_part

pytestmark = pytest.mark.slow


def test_no_fault_loses_or_changes_a_result(docker_sandbox):
    if reason := missing_part():
        absent(reason)
    outcome = run_drill(pieces=30, rounds=1, students=2)
    print(outcome)
    assert outcome.problems == []
    assert outcome.accepted == {"task": 15, "lab": 8, "practice": 7}
    assert outcome.rescue_seconds, "the workers were killed with no job in hand"
    assert outcome.regraded_after_a_fault >= 2
    assert outcome.marks_changed >= 3 and outcome.marks_dropped == 1
