"""Whether the steps of a parabolic search go to the vertex through a bracket that is kept."""

from collections.abc import Sequence

from reference.checks.interval.following import FLAWED, most
from reference.checks.interval.showing import at_end, beside, departure_at
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Rank, Verdict
from reference.evidence.interval.departures import Departure
from reference.evidence.interval.parabolas import (
    Bracket,
    Kind,
    Move,
    bracket_history,
    first_slip,
    is_stuck,
    kinds_of_step,
    moves_of,
    step_left,
    unasked,
    vertex_of,
)
from reference.evidence.interval.probes import misses, new_probes
from reference.evidence.trial import Trial
from reference.text import say

# The statement asks for half, and a search can end just before a vertex step.
VERTEX_SHARE = 0.4
# Steps to the vertex of a parabola that leaves the bracket: none for honest searches but by
# chance, and 0.25 or more for Brent's method.
STRAY_SHARE = 0.12
# Brent's method takes the best three points at 0.95 of its parabolic steps or more, and a slip in
# the bracket's update at 0.65 or less.
ONE_RULE = 0.85
# Brent's method opens with one golden step, and a rule that first measures the shrinking with two.
OPENING_SAFEGUARDS = 3
_NAMED = (Kind.STRAY, Kind.STALE)


def vertex_steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if guessed := [trial for trial in trials if _unbacked(trial)]:
        text = say("Your calls do not lead to the answer: too few steps go before it.")
        code = WRONG_METHOD if 2 * len(guessed) > len(trials) else DEPARTS
        verdict.fault(guessed, 0.0, code, text, first_place(guessed, last_bracket))
    steps = [kind for trial in trials for kind in kinds_of_step(trial)]
    share = steps.count(Kind.VERTEX) / len(steps) if steps else 1.0
    if steps:
        label = say("Share of the steps that go to the vertex")
        verdict.measure("vertex-steps", label, dict.fromkeys(trials, share), theory=1.0)
    if most(lacking := [trial for trial in trials if unasked(trial)], trials):
        text = say("Your run does without the value at one of the three given points.")
        code = DEPARTS if steps.count(Kind.VERTEX) >= len(trials) else WRONG_METHOD
        verdict.fault(trials, 0.0, code, text, first_place(lacking, _never_asked))
        return verdict
    slips = {trial: slip for trial in trials if (slip := first_slip(trial))}
    # A step of no known kind may be a safeguard of the student's own, if it does no harm.
    slipping = [t for t, slip in slips.items() if slip.kind in _NAMED or misses(t)]
    # A wrong formula can hit another vertex by chance, but it does not get the first one right.
    updated = [trial for trial in slips if Kind.VERTEX in kinds_of_step(trial)[:2]]
    strays = [trial for trial in updated if slips[trial].kind is Kind.STRAY]
    stale = [trial for trial in updated if slips[trial].kind is Kind.STALE]
    stuck = [trial for trial in trials if trial not in slips and is_stuck(trial)]

    def place(among: Sequence[Trial]) -> Place | None:
        return first_place(among, lambda trial: _shown(trial, slips[trial]))

    if strays and steps.count(Kind.STRAY) > STRAY_SHARE * len(steps) and _has_no_bracket(trials):
        text = say(
            "Your steps go to the vertex of a parabola through the latest or the best three "
            "points, whether they bracket the minimiser or not."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place(strays))
    elif most(strays, slipping):
        text = say(
            "Some of your steps go to the vertex through other points than the best one and its "
            "neighbours."
        )
        verdict.fault(trials, FLAWED, "wrong-bracket", text, place(strays))
    elif most(stale + strays, slipping):
        text = say(
            "Some of your steps go to the vertex for a bracket in which a point has the value of "
            "another point."
        )
        verdict.fault(trials, FLAWED, "stale-value", text, place(stale))
    elif share < VERTEX_SHARE:
        text = say(
            "Only {count} of {steps} steps go to the vertex of the parabola through the bracket; "
            "at least half must.",
            count=steps.count(Kind.VERTEX),
            steps=len(steps),
        )
        if all(kind is Kind.VERTEX for trial in trials for kind in kinds_of_step(trial)[:1]):
            text = say(
                "{problem} {advice}",
                problem=text,
                advice=say("The first vertex, before any update of the bracket, is always right."),
            )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(trials, _first_off_the_vertex))
    elif slipping:
        text = say("Some of your steps are neither to the vertex nor a safeguard.")
        if all(_follows_a_refusal(trial, slips[trial]) for trial in slipping):
            text = say(
                "Your run leaves the method after a vertex that is worse than the best point."
            )
        verdict.fault(slipping, FLAWED, DEPARTS, text, place(slipping))
    if stuck:
        text = say(
            "Your search asks for one point again and again, and does not go on to the next vertex."
        )
        rank = Rank.COURSE if len(slipping) > len(stuck) else Rank.CAUSE
        verdict.fault(stuck, 0.0, "bracket-unchanged", text, first_place(stuck, _asks_again), rank)
    if not verdict.notes:
        _judge_openings(verdict, trials)
    return verdict


def _judge_openings(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """A safeguard needs a cause, and before the first step the bracket has not been slow."""
    opening = [Kind.SAFEGUARD] * OPENING_SAFEGUARDS
    if most(late := [t for t in trials if kinds_of_step(t)[: len(opening)] == opening], trials):
        text = say(
            "Your runs begin with {count} or more safeguard steps, although the first vertex lies "
            "inside the bracket.",
            count=OPENING_SAFEGUARDS,
        )
        verdict.fault(trials, WASTEFUL, DEPARTS, text, first_place(late, _first_off_the_vertex))


def _never_asked(trial: Trial) -> Place | None:
    if (point := unasked(trial)) is None:
        return None
    detail = say("no call asks for f at {point}.", point=shown(point.x))
    return Place(trial, min(len(new_probes(trial)), len(Bracket._fields)), detail)


def _follows_a_refusal(trial: Trial, slip: Move) -> bool:
    moves = moves_of(trial)
    return any(move.probe.value > move.bracket.best.value for move in moves[: moves.index(slip)])


def _unbacked(trial: Trial) -> bool:
    """A right answer that is neither the best point nor a vertex, from a search cut short."""
    last = bracket_history(trial)[1][-1]
    if misses(trial) or not step_left(last) > trial.eps:
        return False
    apart = min(abs(trial.answer - x) for x in (last.best.x, vertex_of(last)))
    return bool(apart > 2 * trial.eps)


def _has_no_bracket(trials: Sequence[Trial]) -> bool:
    """Whether one rule that ignores the bracket explains nearly all the steps to any vertex."""
    latest, best = [], []
    for trial in trials:
        seen = [*bracket_history(trial)[1][0]]
        for move in moves_of(trial):
            if move.kind in (Kind.VERTEX, Kind.STRAY) and len(seen) > 3:
                through = set(move.through or move.bracket)
                latest.append(through == set(seen[-3:]))
                best.append(through == set(sorted(seen, key=lambda point: point.value)[:3]))
            seen.append(move.probe)
    return max(sum(latest), sum(best)) >= ONE_RULE * len(best)


def _shown(trial: Trial, move: Move) -> Place:
    u = vertex_of(move.bracket)
    own, vertex, *xs = told_apart(move.probe.x, u, *(p.x for p in (*move.bracket, *move.through)))
    if move.kind is Kind.STRAY:
        does = say(
            "your code evaluates {point}, the vertex through {points}.",
            point=own,
            points=_listed(xs[3:]),
        )
    else:
        does = say("your code evaluates {point}.", point=own)
    should = say(
        "At this step the method has the bracket {bracket} and evaluates {point}.",
        bracket=_listed(xs[:3]),
        point=vertex,
    )
    places = {probe: probe.x for probe in bracket_history(trial)[1][0]}
    places |= {each.probe: vertex_of(each.bracket) for each in moves_of(trial)}
    detail = say("{problem} {advice}", problem=does, advice=should)
    return beside(trial, departure_at(trial, move.probe, u), detail, places)


def _first_off_the_vertex(trial: Trial) -> Place | None:
    move = next((each for each in moves_of(trial) if each.kind is not Kind.VERTEX), None)
    return _shown(trial, move) if move else None


def _asks_again(trial: Trial) -> Place:
    last, x = bracket_history(trial)[1][-1], float(trial.log.calls[-1].point)
    u, step = vertex_of(last), len(new_probes(trial)) + 1
    own, vertex, *xs = told_apart(x, u, *(point.x for point in last))
    detail = say(
        "{problem} {advice}",
        problem=say("your code asks again for {point}.", point=own),
        advice=say(
            "At this step the method has the bracket {bracket} and evaluates {point}.",
            bracket=_listed(xs),
            point=vertex,
        ),
    )
    again = Departure(step, len(trial.log) - 1, x, (u,))
    return beside(trial, again, detail, {probe: probe.x for probe in new_probes(trial)})


def last_bracket(trial: Trial) -> Place:
    last = bracket_history(trial)[1][-1]
    vertex, answer, *points = told_apart(vertex_of(last), trial.answer, *(p.x for p in last))
    detail = say(
        "your calls give the bracket {bracket} with its vertex at {vertex}, and your code returns "
        "{answer}.",
        bracket=_listed(points),
        vertex=vertex,
        answer=answer,
    )
    return at_end(trial, detail)


def _listed(numbers: Sequence[str]) -> str:
    return f"({', '.join(numbers)})"
