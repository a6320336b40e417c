import pytest

from tests.conftest import absent
from tests.drill.drill import run_drill
from tests.drill.parts import missing_part

pytestmark = pytest.mark.slow


def test_no_fault_loses_or_changes_a_result(docker_sandbox):
    if reason := missing_part():
        absent(reason)
    outcome = run_drill(submissions=48, rounds=1, students=2)
    assert (outcome.accepted, outcome.problems) == (48, [])
    assert outcome.rescue_seconds, "the workers were killed with no job in hand"
    assert outcome.regraded_after_a_fault >= 2
