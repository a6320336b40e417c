import pytest

from reference.text import say
from worker.report import Departure, DepartureRow, Finding
from worker.showing.causes import causes_of, marked_steps
from worker.showing.departures import step_rows


def finding(code, **fields):
    return Finding(code=code, text=say("Text."), **fields)


def test_an_effect_folds_under_the_nearest_cause_of_its_code():
    findings = [
        finding("exception"),
        finding("exception"),
        finding("skipped", effect_of="exception"),
        finding("orphan", effect_of="absent"),
    ]
    folded = [(cause.code, [e.code for e in effects]) for cause, effects in causes_of(findings)]
    assert folded == [("exception", []), ("exception", ["skipped"]), ("orphan", [])]


def test_a_case_is_marked_at_its_first_causes_step():
    findings = [
        finding("waste", case="a"),
        finding("slow", case="a", step=1, effect_of="waste"),
        finding("wrong", case="a", step=3),
        finding("late", case="a", step=9),
    ]
    assert marked_steps(findings) == {"a": 3}


@pytest.mark.parametrize(
    ("own", "method", "cells"),
    [
        ((1.527864,), (2.472136,), ("1.5279", "2.4721")),
        ((1.0, 2.0000001234), (1.0, 2.0000004321), ("(1, 2.00000012)", "(1, 2.00000043)")),
        ((None, 1.0), (), ("(∞/NaN, 1)", "–")),
        ((1 / 3,), (1 / 3,), ("0.33333", "0.33333")),
    ],
)
def test_the_last_row_has_the_digits_to_see_the_difference(own, method, cells):
    rows = [
        DepartureRow(step=1, own=(0.1234567891,), method=(0.1234567892,)),
        DepartureRow(step=2, own=own, method=method),
    ]
    shown = step_rows(Departure(quantity=say("Point"), rows=rows))
    assert shown == [(1, "0.12346", "0.12346", False), (2, *cells, True)]
