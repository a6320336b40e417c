"""How a run of a penalty or barrier method went wrong: in its row of stages, or within one."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reference.checks.constrained.feasibility import is_accurate
from reference.checks.constrained.growth import allowed_after
from reference.checks.constrained.inner_course import tiny_steps, trouble
from reference.checks.constrained.old_gradient import only_beside, same_direction
from reference.checks.constrained.stage_places import at_stage, change_of_t, ended_at, unsolved_at
from reference.checks.constrained.standstill import (
    ENDLESS,
    never_moves,
    other_answer,
    returns_start,
    stays_after_trials,
    tries_in_vain,
)
from reference.checks.constrained.stuck_search import DECIDED, UNDECIDED, Inner, first_stuck
from reference.checks.course import Course
from reference.checks.places import Place, shown
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.opening import own_opening
from reference.evidence.constrained.searches import (
    MOST_CALLS_READ,
    gradient_points,
    searches_from,
    step_at,
)
from reference.evidence.constrained.stages import (
    GROWTH,
    OVERSOLVED,
    Stage,
    ends_of,
    first_abandoned,
    gradient_calls,
    passed_stages,
    repeats_its_calls,
    restarts_of,
    stage_at,
)
from reference.evidence.trial import Failure, Trial
from reference.methods.constraint_terms import Term
from reference.text import Text, say

# A fitted t is off by a few per cent, so the stopping test is known to hold only below this.
SURELY = 0.9
# Code may ask once more at a minimiser to report on it, and no solve begins there.
IDLE_SOLVES = 2
# A solver that fails to stop comes to rest only where rounding leaves it no step.
RESTING_SLOPE = 1e-11
# No solver that has a working test keeps asking where the inner gradient is this short.
POLISHED = 1e-7
# A sample of the ends tells which barrier a run uses.
ENDS_COMPARED = 10


def diagnose(trials: Sequence[Trial], terms: Sequence[Term]) -> Verdict:
    verdict = Verdict()
    # Why a run returns x0, unless it searched in vain, is said with its mark.
    trials = [trial for trial in trials if not returns_start(trial) or tries_in_vain(trial)]
    inner = inner_of(trials, terms)
    courses = {trial: found for trial in trials if (found := _course(trial, inner))}
    # A gradient that is not renewed spoils every run, though not every log shows it.
    ordered = sorted(courses, key=lambda trial: trial.case.hidden)
    if old := next(
        filter(None, (only_beside(t) or same_direction(t, inner) for t in ordered)), None
    ):
        verdict.fault(ordered, 1.0, *old)
        return verdict
    # What one case shows of a failing search explains those that show only a bad end.
    told = next((each for each in courses.values() if each.text in DECIDED), None)
    for trial, course in courses.items():
        vague = course.text == UNDECIDED or course.code in ("crawls", "diverges")
        verdict.fault(trial, 1.0, *(told if told and vague else course))
    return verdict


def inner_of(trials: Sequence[Trial], terms: Sequence[Term]) -> Inner:
    def solved(term: Term) -> int:
        ends = ((t, end) for t in trials for end in _ends(t, term)[:ENDS_COMPARED])
        return sum(end.slope <= trial.eps for trial, end in ends)

    if found := own_opening(trials, terms):
        return Inner(found[:1], found[1].first_t(found[0]))
    counts = {term: solved(term) for term in terms}
    return Inner([term for term in terms if counts[term] == max(counts.values())], None)


def _ends(trial: Trial, term: Term) -> list[Stage]:
    """Where solves ended, and last where the run did."""
    ends, (calls, points) = ends_of(trial, term.weights), gradient_points(trial)
    if not len(points := points if calls else gradient_calls(trial)[0]):
        return []
    if any(np.array_equal(each.point, points[-1]) for each in ends[-1:]):
        return ends
    return [*ends, stage_at(trial, calls[-1] if calls else 0, points[-1], term.weights)]


def _course(trial: Trial, inner: Inner) -> Course | None:
    term = inner.terms[0]
    if (found := never_moves(trial)) or not (ends := _ends(trial, term)):
        return found
    # Once a search has failed, a run comes upon the minimisers for other t by chance.
    failed = first_stuck(trial, inner, for_good=ends[-1].slope <= trial.eps)
    horizon = failed[0].call if failed else len(trial.log)
    solved = [each for each in ends if each.solved and each.call < horizon]
    if found := _past_the_stop(trial, term, solved, ends[-1], horizon) or _t_falls(trial, solved):
        return found
    # The last stage that gained is where the trouble starts.
    good = [each for each in solved if GROWTH * each.t < solved[-1].t or not ends[-1].solved]
    since = good[-1].call if good else 0
    return trouble(trial, inner, since) or (
        _at_a_minimiser(trial, term, ends[-1])
        if ends[-1].solved
        else _unsolved(trial, term, ends[-1], since)
    )


def _bound(trial: Trial, term: Term, stage: Stage) -> float:
    return term.bound(trial.case.problem.cons(stage.point), stage.t)


def _past_the_stop(
    trial: Trial, term: Term, solved: Sequence[Stage], last: Stage, horizon: int
) -> Course | None:
    if trial.answered and is_accurate(trial, last.point):
        text = say("Your run finds the minimiser, and returns another point.")
        return Course("wrong-return", text, other_answer(trial, last.call, last.point), Rank.CAUSE)
    for stage in solved if restarts_of(trial) else passed_stages(trial, term.weights):
        meets = _bound(trial, term, stage) <= SURELY * trial.eps and stage.slope <= trial.eps
        if (
            meets
            and stage.call < horizon
            and _goes_on(trial, stage)
            and is_accurate(trial, stage.point)
        ):
            detail = say(
                "{point} minimises an inner problem, and the method's test gives {bound} there. "
                "With eps = {eps} the method stops. Your code goes on.",
                point=shown(stage.point),
                bound=shown(_bound(trial, term, stage), 3),
                eps=shown(trial.eps),
            )
            text, place = _after_the_stop(trial, stage, solved), at_stage(trial, stage, detail)
            return _polishes(trial, term, stage) or Course("missed-stop", text, place, Rank.CAUSE)
    return None


def _after_the_stop(trial: Trial, stage: Stage, solved: Sequence[Stage]) -> Text:
    """Only a greater t shows that the inner solver has stopped, and the outer loop has not."""
    calls, points = gradient_points(trial)
    if np.array_equal(points[bisect_right(calls, stage.call)], trial.case.arguments["x0"]):
        return say("Your run reaches eps, and then goes back to x0.")
    if any(each.call > stage.call and each.t > GROWTH * stage.t for each in solved):
        return say("Your run reaches eps and does not stop there.")
    return say("Your run goes on from a point that meets both the inner and the outer test.")


def _polishes(trial: Trial, term: Term, stop: Stage) -> Course | None:
    """Most of its gradient calls go to inner problems that are solved, before it gets to `stop`."""
    earlier = [each for each in passed_stages(trial, term.weights) if each.call < stop.call]
    idle = [each for each in earlier if each.slope < POLISHED]
    # On a line of symmetry every point is the minimiser for some t.
    again = [b for a, b in pairwise(idle) if np.abs(a.point - b.point).max() < POLISHED]
    if 2 * len(again) <= len(gradient_points(trial)[0]):
        return None
    first = next(e for e in earlier if np.abs(e.point - again[0].point).max() < POLISHED)
    detail = say(
        "{point} is the minimiser for t ≈ {t}. Your run spends {count} gradient calls at this and "
        "later minimisers, and eps is {eps}.",
        point=shown(first.point),
        t=first.t,
        count=len(again),
        eps=shown(trial.eps),
    )
    text = say("Your run meets eps on an inner problem, and goes on with that same problem.")
    return Course("missed-stop", text, at_stage(trial, first, detail), Rank.CAUSE)


def _goes_on(trial: Trial, stage: Stage) -> bool:
    calls = gradient_points(trial)[0]
    return bool(calls) and stage.call < calls[-1]


def _t_falls(trial: Trial, solved: Sequence[Stage]) -> Course | None:
    """From the first stage on, and for good: a solver passes other stages on its way."""
    exact = [each for each in solved if each.slope <= trial.eps and each.t > 0]
    if len(exact) < 2 or exact[0].t < max(e.t for e in exact):
        return None
    for before, after in pairwise(exact):
        if GROWTH * after.t < before.t:
            text = say(
                "Your run goes on to the minimiser for a smaller t, where the method's t grows."
            )
            place = change_of_t(trial, before, after, allowed_after(before))
            return Course("t-falls", text, place, Rank.CAUSE)
    return None


def _at_a_minimiser(trial: Trial, term: Term, last: Stage) -> Course | None:
    """For a run whose last gradient point about solves an inner problem."""
    problem = trial.case.problem
    if problem.binds and np.linalg.norm(problem.grad(last.point)) <= trial.eps:
        text = say("Your run settles at the minimiser of f, as if there were no constraints.")
        return Course("stalls", text, ended_at(trial, last))
    if trial.answered and not np.allclose(trial.answer, last.point, rtol=0, atol=trial.eps):
        text = say("Your code returns a point other than its last minimiser.")
        return Course("wrong-return", text, other_answer(trial, last.call, last.point))
    if found := _stays(trial, term, last):
        return found
    if not trial.answered:
        return _crawls(trial, last, 0) if trial.failure is Failure.LIMIT else None
    if not _bound(trial, term, last) > trial.eps:
        text = say(
            "A solve of yours ends at a point that does not minimise the method's inner function."
        )
        return Course("stopped-early", text, unsolved_at(trial, last))
    detail = say(
        "your code stops at {point}, the minimiser for t ≈ {t}. The method's test gives {bound} "
        "there, so with eps = {eps} the method goes on to a greater t.",
        point=shown(last.point),
        t=last.t,
        bound=shown(_bound(trial, term, last), 3),
        eps=shown(trial.eps),
    )
    text = say("Your run ends at the minimiser for a t that is still too small.")
    return Course("stopped-early", text, at_stage(trial, last, detail))


def _stays(trial: Trial, term: Term, last: Stage) -> Course | None:
    """At one minimiser: polishing it without end, or beginning solve after solve there."""
    exact = (each for each in passed_stages(trial, term.weights) if each.slope <= trial.eps)
    first = next((each for each in exact if 1 / GROWTH < each.t / last.t < GROWTH), last)
    calls = gradient_points(trial)[0]
    later = sum(call > first.call for call in calls)
    restarts = max(restarts_of(trial).values(), default=0)
    idle = restarts >= IDLE_SOLVES + repeats_its_calls(trial)
    if idle and RESTING_SLOPE < last.slope <= trial.eps and _rests(trial, last):
        text = say(
            "Your run begins solve after solve at the minimiser for one t, and each ends without "
            "a step. With a greater t in the inner gradient, the method moves on from there."
        )
        code = "stalls"
    elif last.slope < OVERSOLVED * min(trial.eps, first.slope) and 2 * later > len(calls):
        code, text = (
            "missed-stop",
            say("Your run meets eps on an inner problem, and goes on with that same problem."),
        )
    elif idle and last.slope <= trial.eps:
        code = "stalls"
        text = say(
            "Your run gets no further than the minimiser for one t, where the method goes on to a "
            "greater t."
        )
    else:
        return None
    detail = say(
        "{point} is the minimiser for t ≈ {t}, where the inner gradient is {length} long. "
        "The {count} gradient calls after it lead to no minimiser for a much greater t.",
        point=shown(first.point),
        t=first.t,
        length=shown(first.slope, 3),
        count=later,
    )
    return Course(code, text, at_stage(trial, first, detail))


def _rests(trial: Trial, last: Stage) -> bool:
    """From its first gradient there, it asks about no other point but x0."""
    there = last.point.tobytes(), trial.case.arguments["x0"].tobytes()
    calls, points = gradient_points(trial)
    first = calls[int(np.argmax((points == last.point).all(axis=1)))]
    later = trial.log.calls[first : first + MOST_CALLS_READ]
    return all(np.asarray(call.point).tobytes() in there for call in later)


def _unsolved(trial: Trial, term: Term, last: Stage, since: int) -> Course | None:
    """For a run that solves no inner problem after the call `since`."""
    if found := tiny_steps(trial, term, since):
        return found
    abandoned = first_abandoned(trial, term.weights, since)
    if abandoned or trial.answered:
        text = say(
            "A solve of yours ends at a point that does not minimise the method's inner function."
        )
        return Course("stopped-early", text, unsolved_at(trial, abandoned or last))
    return _crawls(trial, last, since) if trial.failure is Failure.LIMIT else None


def _crawls(trial: Trial, last: Stage, since: int) -> Course:
    calls = gradient_points(trial)[0]
    # The limit may have gone on one search, and not on many steps.
    if calls and len(trial.log) - calls[-1] > ENDLESS:
        for search in searches_from(trial, calls[-1], most=1):
            if search.collapsed:
                return stays_after_trials(trial, search, UNDECIDED)
    detail = say(
        "from here on your run makes {count} gradient calls and gets to {point}. Whatever t is, "
        "the inner gradient there is at least {length} long.",
        count=sum(call >= since for call in calls),
        point=shown(last.point),
        length=shown(last.slope, 3),
    )
    place = Place(trial, step_at(trial, since) + 1, detail, (since,))
    text = say(
        "Your steps gain too little on the method's inner function to finish within the limit."
    )
    return Course("crawls", text, place)
