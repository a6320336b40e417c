"""The drill's checks can fail."""

from types import SimpleNamespace

import pytest

from tests.drill import audit
from tests.drill.load import LAB, PRACTICE, Piece

UPLOAD, TRIED = Piece("ann", LAB, "x"), Piece("ann", PRACTICE, "x")
FIRST = ("done", {"task": "golden-section", "score": 50})
SECOND = ("done", {"task": "dichotomy", "score": 100})
SENT = {(LAB, 1): UPLOAD, (PRACTICE, 1): TRIED}
CALM = {UPLOAD.twin: [FIRST, SECOND], TRIED.twin: [FIRST]}
STORED = {(LAB, 1): [FIRST, SECOND], (PRACTICE, 1): [FIRST]}


@pytest.mark.parametrize(
    ("change", "problems"),
    [
        ({}, 0),
        ({(LAB, 1): [FIRST]}, 1),
        ({(LAB, 1): [FIRST, FIRST]}, 1),
        ({(LAB, 1): [FIRST, SECOND, SECOND]}, 1),
        ({(LAB, 2): [FIRST, SECOND]}, 1),
        ({(PRACTICE, 1): [("failed", {})]}, 1),
    ],
)
@pytest.mark.parametrize("serial", [0, 1])
def test_a_lost_or_repeated_run_is_found(change, problems, serial):
    sent = SENT | {(LAB, 1): UPLOAD._replace(serial=serial)}
    assert len(list(audit.run_problems(STORED | change, sent, CALM))) == problems


@pytest.mark.parametrize(("score", "problems"), [(70, 0), (75, 1)])
def test_a_wrong_score_of_a_lab_is_found(score, problems):
    shown = {"state": "done", "grade": {"score": score}}
    assert len(list(audit.lab_problems(lambda *_: shown, SENT, STORED))) == problems


@pytest.mark.parametrize(
    ("held", "problems"),
    [({"ann": (7, 10)}, 0), ({"ann": (10, 10)}, 1), ({"ann": (7, 100)}, 1), ({"bob": (7, 10)}, 2)],
)
def test_a_wrong_mark_on_the_platform_is_found(held, problems):
    lms = SimpleNamespace(gradebook=lambda column: held if column == "lab" else {})
    assert len(list(audit.mark_problems(lms, audit.right_marks(SENT, STORED)))) == problems
