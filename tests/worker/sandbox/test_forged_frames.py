"""Whole gradings in which a scripted guest says whatever it likes."""

import math
import socket
import struct
import threading
import tracemalloc
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.catalogue import all_tasks, get_task
from worker.grading import grade
from worker.guest import wire
from worker.guest.codec import call_prefix, pack, pack_numeric, unpack
from worker.guest.messages import Case, Done, Outcome
from worker.guest.sites import MAX_SITES, PLACE
from worker.guest.values import Opaque, OracleStub
from worker.intake import Upload
from worker.intake.program import Program
from worker.report import Report
from worker.running.execution import Ending
from worker.running.trials import run_trial
from worker.running.variant import build_variant
from worker.sandbox import session
from worker.sandbox.session import open_session

GOLDEN = get_task("golden-section")
SECRET = "seen-in-a-hidden-case"


class Guest:
    """Loads honestly, then sends `script(case)` for each case."""

    def __init__(self, script):
        self.socket, self._peer = socket.socketpair()
        self._script = script
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def _serve(self):
        reader = wire.FrameReader(self._peer.recv, wire.MAX_FROM_WORKER)
        with self._peer, suppress(OSError, wire.WireClosed):
            self._peer.sendall(wire.frame(wire.HELLO, wire.VERSION))
            reader.read()
            self._peer.sendall(wire.frame(wire.READY))
            while True:
                kind, payload = reader.read()
                if kind == wire.STOP:
                    return
                if kind == wire.CASE:
                    self._play(Case(*unpack(payload)), reader)

    def _play(self, case, reader):
        self._peer.sendall(wire.frame(wire.STARTED, pack(case.number)))
        loading = case.arguments is None
        for data in [done(case, Outcome("returned"))] if loading else self._script(case):
            if data is HANG_UP:
                raise wire.WireClosed
            self._peer.sendall(data)
            if isinstance(data, Asked) and reader.read()[0] == wire.STOP:
                raise wire.WireClosed

    def out_of_memory(self):
        return False

    def diagnostics(self):
        return ""

    def close(self):
        self.socket.close()
        self._thread.join()


class Asked(bytes):
    """A frame whose answer the guest waits for."""


HANG_UP = object()


class Scripted:
    name = "scripted"

    def __init__(self, script):
        self.script = script

    def open(self, program, limits):
        return open_session(lambda: Guest(self.script), program, limits)


def done(case, outcome, output=""):
    return wire.frame(wire.DONE, pack(Done(case.number, pack(outcome), output)))


def stubs(case):
    return [each.name for each in case.arguments if isinstance(each, OracleStub)] or ["f"]


def call(name, *arguments):
    return Asked(wire.frame(wire.CALL, call_prefix(name) + b"".join(map(pack_numeric, arguments))))


def site(*places):
    return wire.frame(wire.SITE, b"".join(PLACE.pack(*place) for place in places))


def graded(script, task=GOLDEN):
    upload = Upload("lab.py", task.starter().encode())
    report = grade(task, upload, seed=3, sandbox=Scripted(script))
    assert report.status == "graded"
    stored = report.model_dump_json()
    assert "\\u0000" not in stored and len(stored) < 2_000_000
    Report.model_validate_json(stored)
    return report


def limited(**limits):
    return replace(GOLDEN, limits=GOLDEN.limits.model_copy(update=limits))


# Far from any task's answer, so that a mark could only come from the forgery.
wild = st.sampled_from([math.nan, math.inf, -math.inf, 1e308, -1e308, 1e155, -7e12, 12345.678])
arrays = st.builds(np.full, st.lists(st.integers(0, 4), min_size=1, max_size=4).map(tuple), wild)
values = st.recursive(
    wild | arrays | st.booleans() | st.integers() | st.text() | st.builds(Opaque, st.text()),
    lambda inner: st.lists(inner, max_size=9).map(tuple),
    max_leaves=10,
)
frames = st.lists(st.tuples(st.sampled_from(["lab.py", "../x"]), st.integers(-1, 30))).map(tuple)
outcomes = st.builds(
    Outcome, st.sampled_from([*map(str, Ending), "solved"]), values, st.text(), st.text(), frames
)


@settings(max_examples=25)
@given(outcomes, st.floats(0, 1, exclude_max=True))
def test_truncated_frames(outcome, share):
    def script(case):
        data = call("f", 1.0) + done(case, outcome)
        return data[: int(share * len(data))], HANG_UP

    assert {case.outcome for case in graded(script).cases} == {"exception"}


@settings(max_examples=15)
@given(st.integers(0, 255), st.integers(wire.MAX_FROM_GUEST + 1, 2**32 - 1))
def test_oversized_frames(kind, length):
    header = wire.frame(kind)[:3] + struct.pack("<I", length)
    assert graded(lambda case: [header, bytes(10_000)]).score == 0


@settings(max_examples=40)
@given(outcomes, st.lists(st.tuples(st.integers(0), st.integers(0, 255)), max_size=3))
def test_forged_and_damaged_results(outcome, damage):
    def script(case):
        data = bytearray(done(case, outcome))
        for place, byte in damage:
            data[place % len(data)] = byte
        return data, HANG_UP

    assert graded(script).score == 0


@pytest.mark.slow
@pytest.mark.parametrize("task", all_tasks(), ids=lambda task: task.slug)
@settings(max_examples=3)
@given(st.lists(wild, min_size=2, max_size=5), arrays, wild)
def test_forged_calls_in_every_task(task, points, misfit, answer):
    def script(case):
        like = next((a for a in case.arguments if isinstance(a, np.ndarray | float)), 0.0)
        for point in points:
            for name in stubs(case):
                batch = [np.zeros(2)] if name.startswith("batch") else []
                yield call(name, np.full(np.shape(like), point), *batch)
                yield call(name, misfit, *batch)
        yield done(case, Outcome("returned", np.full(np.shape(like), answer)))

    assert graded(script, task).score == 0


def test_the_right_answer_without_the_calls_earns_nothing():
    answers = [trial.answer for trial in build_variant(GOLDEN, 3)]
    report = graded(lambda case: [done(case, Outcome("returned", answers[case.number - 2]))])
    assert report.score == 0


def lines_after(notes, *, hidden=False):
    """Whether the guest was asked for lines, and those logged for a call after each note."""
    asked = []

    def script(case):
        asked.append(case.tell_sites)
        yield from (Asked(note + call("f", 1.0)) for note in notes)
        yield done(case, Outcome("returned", 1.0))

    task, program = limited(calls=len(notes)), Program({"lab.py": "\n" * 50}, "lab.py")
    with Scripted(script).open(program, task.limits) as runner:
        trial = run_trial(task, replace(task.public[0], hidden=hidden), runner)
    assert trial.answered and len(trial.log) == len(notes)
    return asked == [True], trial.log.lines


def test_only_lines_of_the_program_are_kept():
    good = site((0, 7))
    nonsense = [site((1, 7)), site((0, 0)), site((0, 99)), site(*[(0, 7)] * 5)]
    for note in (*nonsense, wire.frame(wire.SITE, b"odd")):
        assert lines_after([good, note, b""]) == (True, {0: (("lab.py", 7),)})


def test_a_hidden_case_is_not_asked_for_lines_and_gets_none():
    assert lines_after([site((0, 7))], hidden=True) == (False, {})


def test_the_number_of_sites_is_bounded():
    notes = [site((0, 1 + n // 50), (0, 1 + n % 50)) for n in range(MAX_SITES + 20)]
    assert len(lines_after(notes)[1]) == MAX_SITES


@settings(max_examples=5)
@given(st.lists(st.binary(max_size=40) | st.builds(PLACE.pack, st.just(0), st.integers(0, 9))))
def test_forged_lines_change_no_mark(payloads):
    task = replace(GOLDEN, public=GOLDEN.public[:1], hidden=GOLDEN.hidden[:1])
    variant = build_variant(task, 3)

    def marks(payloads):
        def script(case):
            trial, notes = variant[case.number - 2], (wire.frame(wire.SITE, p) for p in payloads)
            for each in [trial.log.calls[0], *trial.log.calls] * 2:
                yield Asked(next(notes, b"") + call("f", each.point))
            yield done(case, Outcome("returned", trial.answer))

        report = graded(script, task)
        assert 0 < report.score < 100
        return report.criteria, [each.code for each in report.findings]

    assert marks(payloads) == marks([])


def endless(frame):
    def script(case):
        while True:
            yield frame

    return script


def empty_rows(case):
    array = b"n" + struct.pack("<B3I", 3, 2000, 2000, 0)
    outcome = pack(Outcome("returned", None)).replace(b"N", array, 1)
    return [wire.frame(wire.DONE, pack(Done(case.number, outcome, "")))]


@pytest.mark.parametrize(
    ("script", "outcome"),
    [
        (endless(call("f", np.zeros(0))), "call-limit"),
        (endless(call("f", np.zeros(100_000))), "call-limit"),
        (endless(call("f", np.zeros(20_000), 1.0)), "call-limit"),
        (endless(bytes(call("f", np.zeros(1), 1.0))), None),
        (lambda case: [wire.frame(wire.DONE, bytes(100))[:-1]], "timeout"),
        (lambda case: [], "timeout"),
        (lambda case: [done(case, Outcome("exit"), "x" * 3_000_000)], "exception"),
        (empty_rows, "exception"),
        (endless(site((0, 1))), "exception"),
        (endless(Asked(wire.frame(wire.SITE, bytes(400_000)) + call("f", 1.0))), "call-limit"),
    ],
    ids=[
        *("empty", "huge", "refused", "deaf", "stalled", "silent", "output", "empty-rows"),
        *("sites", "huge-sites"),
    ],
)
def test_floods_and_stalls_end_in_bounded_memory(script, outcome, monkeypatch):
    stalls = outcome in ("timeout", None)
    if stalls:
        monkeypatch.setattr(session, "_GRACE_SECONDS", 0.01)
    task = limited(calls=200, wall_seconds=0.01 if stalls else 20)
    task = replace(task, public=task.public[:1], hidden=task.hidden[:1])
    tracemalloc.start()
    try:
        report = graded(script, task)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert report.score == 0
    assert report.cases[0].outcome in ([outcome] if outcome else ["timeout", "call-limit"])
    assert peak < 30 * 2**20


@pytest.mark.parametrize("slug", ["golden-section", "stationary-point"])
@pytest.mark.parametrize("ending", Ending)
def test_no_text_from_a_hidden_case_reaches_the_student(slug, ending):
    task = get_task(slug)

    def script(case):
        # The load is case 1. Public cases fail alike, so that findings merge the two kinds.
        text = SECRET if case.number > 1 + len(task.public) else "public"
        value = (text, Opaque(text)) if case.number % 2 else text
        outcome = Outcome(str(ending), value, text, text, ((text, 1), ("lab.py", 1)))
        return [done(case, outcome, text)]

    report = graded(script, task)
    assert SECRET in report.model_dump_json()
    assert SECRET not in report.for_student().model_dump_json()
