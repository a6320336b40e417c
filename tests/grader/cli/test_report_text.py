from reference.text import say
from worker.report import (
    CaseDetail,
    CaseResult,
    CriterionResult,
    Departure,
    DepartureRow,
    Figure,
    Finding,
    Location,
    Report,
)
from worker.showing.text import print_report


def text_of(capsys, students_text):
    line = Location(file="mine.py", line=3, source=students_text)
    order = Figure(name="order", label=say("order"), measured=1.004, theory=2)
    detail = CaseDetail(error=students_text, output=f"{students_text}\n" * 50, traceback=(line,))
    report = Report(
        task="newton",
        seed=7,
        sandbox="local",
        status="graded",
        score=62.5,
        criteria={"convergence": CriterionResult(score=0.25, weight=20, figures=(order,))},
        findings=(
            Finding(code="exception", text=say("Raised {what}", what=students_text), location=line),
            Finding(code="slow-convergence", text=say("Too slow."), cases=tuple("abcdef")),
        ),
        cases=(
            CaseResult(
                name="a",
                kind="smooth",
                hidden=False,
                outcome="exception",
                calls={"grad": 26},
                reference_calls={"grad": 6},
                detail=detail,
            ),
        ),
    )
    print_report(report, "Newton", reveal=False)
    return " ".join(capsys.readouterr().out.split())


def test_every_part_is_shown(capsys):
    text = text_of(capsys, "x = 1 / 0")
    for part in (
        "Newton: 62.5 / 100",
        "seed 7, local sandbox",
        "Fix this first exception Raised x = 1 / 0 mine.py:3 x = 1 / 0",
        "convergence 5 / 20 order: 1 (theory 2)",
        "Too slow. in a, b, c, d and 2 more",
        "a smooth exception grad 26 (6)",
        "(--json has the rest)",
    ):
        assert part in text


def test_a_cause_has_its_lines_steps_points_and_effects(capsys):
    rows = [DepartureRow(step=k, own=(k * k,), method=(k,)) for k in (1, 2)]
    cause = Finding(
        code="wrong-step",
        text=say("Wrong."),
        location=Location(file="a.py", line=4),
        other_location=Location(file="a.py", line=5),
        departure=Departure(quantity=say("Point"), rows=rows),
        points=61.7,
    )
    effect = Finding(code="inaccurate", text=say("Far."), effect_of="wrong-step")
    facts = {"task": "newton", "seed": 0, "sandbox": "no", "status": "graded", "criteria": {}}
    print_report(Report(score=38, findings=(cause, effect), **facts), "Newton", reveal=False)
    text = " ".join(capsys.readouterr().out.split())
    assert (
        "wrong-step mending it returns about 62 points Wrong. a.py:4 a.py:5 "
        "Step Point: yours Point: method's 1 1 1 2 4 2 <- differs "
        "what follows from it: inaccurate Far."
    ) in text
    assert "Other findings" not in text


def test_students_text_stays_text(capsys):
    text = text_of(capsys, "[/red] :smile: \x1b[2J\x9b\r\u202e\ud800 крок")
    assert r"Raised [/red] :smile: \x1b[2J\x9b\r\u202e\ud800 крок" in text
    assert text.isprintable()
