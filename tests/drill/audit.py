"""Compares what the site and the platform hold at the end with what was accepted."""

import json
from collections import defaultdict

from tests.drill.load import LAB, LAB_POINTS, PRACTICE, SLUG, TASK
from worker.marking.verification import HONEST_AT_LEAST

GRADINGS = """
    SELECT s.lab_upload_id IS NULL, coalesce(s.lab_upload_id, s.id), r.state, r.report_json
    FROM assignments_submission s JOIN assignments_gradingrun r ON r.submission_id = s.id
    ORDER BY s.assignment_id
"""
PRACTICE_RUNS = "SELECT id, state, report_json FROM assignments_practicerun"
COLUMNS = {TASK: SLUG, LAB: "lab"}
# The site rounds a mark to hundredths of a point.
ROUNDING = 0.011
# What other hidden cases may cost an honest solution.
SEED_SPREAD = 100 - HONEST_AT_LEAST


def stored_runs(database):
    """The state and the report of every run, by the kind and the id of what was sent."""
    found = defaultdict(list)
    for is_alone, pk, state, report in database.rows(GRADINGS):
        found[TASK if is_alone else LAB, pk].append((state, _timeless(report)))
    for pk, state, report in database.rows(PRACTICE_RUNS):
        found[PRACTICE, pk].append((state, _timeless(report)))
    return dict(found)


def calm_problems(calm):
    """Two runs that go wrong alike would prove nothing."""
    for piece, runs in calm.items():
        tasks = list(LAB_POINTS) if piece.kind == LAB else [SLUG]
        if [(state, report.get("task")) for state, report in runs] != [("done", t) for t in tasks]:
            yield f"in calm, a {piece.kind} piece did not have each task graded once: {runs}"
        elif all(report["score"] >= HONEST_AT_LEAST for _, report in runs) != piece.is_honest:
            yield f"in calm, a {piece.kind} piece scored {[each['score'] for _, each in runs]}"


def run_problems(stored, sent, calm):
    for (kind, pk), piece in sent.items():
        runs, twins = stored.get((kind, pk), []), calm[piece.twin]
        if not (_score_alike(runs, twins) if piece.serial else runs == twins):
            yield f"{kind} {pk} differs from the calm run: {str(runs)[:600]}"
    for kind, pk in stored.keys() - sent.keys():
        # A practice run has no key, so one whose answer was lost is stored again.
        if kind != PRACTICE or stored[kind, pk][0][0] != "done":
            yield f"{kind} {pk} is stored, but was not accepted"


def earned(kind, runs):
    """In points, and out of how many."""
    worth = LAB_POINTS if kind == LAB else {SLUG: 100}
    points = sum(worth[report["task"]] * report["score"] / 100 for _, report in runs if report)
    return points, sum(worth.values())


def lab_problems(read, sent, stored):
    """`read` gives a lab upload as the API shows it to its author."""
    for (kind, pk), piece in sent.items():
        if kind == LAB:
            shown, (points, most) = read(piece.student, pk), earned(kind, stored[kind, pk])
            score = shown["grade"]["score"]
            if shown["state"] != "done" or abs(score - 100 * points / most) > ROUNDING:
                yield f"lab {pk} is {shown['state']} with {score}, for {points} of {most} points"


def right_marks(sent, stored):
    """By column and student. The last new work counts, unless a repeat since has scored more."""
    marks, seen = {}, set()
    for (kind, pk), piece in sent.items():
        if kind in COLUMNS:
            cell, mark = (COLUMNS[kind], piece.student), earned(kind, stored[kind, pk])
            marks[cell] = max(marks[cell], mark) if piece in seen else mark
            seen.add(piece)
    return marks


def mark_problems(lms, right):
    held = {
        (column, student): mark
        for column in COLUMNS.values()
        for student, mark in lms.gradebook(column).items()
    }
    for cell in held.keys() | right.keys():
        (given, out_of), (points, most) = held.get(cell, (None, 0)), right.get(cell, (0, None))
        if given is None or out_of != most or abs(given - points) > ROUNDING:
            yield f"the platform has {held.get(cell)} in {cell}, and not {right.get(cell)}"


def _score_alike(runs, twins):
    return len(runs) == len(twins) and all(
        state == "done" and abs(report["score"] - twin["score"]) <= SEED_SPREAD
        for (state, report), (_, twin) in zip(runs, twins, strict=True)
    )


def _timeless(report):
    return json.loads(report) | {"seconds": 0} if report else {}
