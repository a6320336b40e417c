"""The secant method: each step goes to the zero of the line that its form prescribes."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from reference.checks.direct.following import SLIGHT, Account, Method, departure, hold, is_habit
from reference.checks.direct.showing import joined
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import DEPARTS, Verdict
from reference.evidence.direct.points import points_of
from reference.evidence.direct.secant import (
    CHORDS,
    FORMS,
    LATEST,
    ON_SECANT,
    Run,
    SecantDue,
    secant_readings,
    secant_runs,
    zero,
)
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of all the steps. The statement asks for a half, which strict turns with bisection just give.
FEWEST_SECANTS = 0.4
# Of the steps after a departure, safeguards apart. Newton's method by differences, Steffensen's
# and the root finders of Ridders and Brent stay under it.
FEWEST_LINES = 0.8
# Of an end's value, as the Illinois rule with a slip may have them. Few, so that none fits by luck.
DIVISORS = (0.5, 2, 3, 4)
# Runs whose first step lands on either side. Functions that all bend one way favour a side.
FEWEST_EACH_WAY = 4


def steps(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    runs = secant_runs(trials, forms)

    def alike(left: list[Trial]) -> bool:
        kinds = Counter(s.kind for t in left for s in _judged(runs[t])[runs[t].reading.moves :])
        lines = kinds["secant"] + kinds["other"] + kinds["stale"]
        return lines >= FEWEST_LINES * (lines + kinds["off"])

    other = _refused_form(trials, runs, forms) or _mostly_safeguards(runs)
    readings = secant_readings(trials, forms)
    place = first_place(runs, lambda trial: _first_safeguard(runs[trial])) if other else None
    verdict = hold(readings, SECANT, other=other, alike=alike, fewest_moves=2, shown_at=place)
    if not verdict.notes:
        _require_both_sides(verdict, runs)
    return verdict


def _require_both_sides(verdict: Verdict, runs: dict[Trial, Run]) -> None:
    """A safeguard hides a wrong step by halving in its place. A right one cannot tell left from
    right, so the steps after two signs of df are compared with those after their mirror image."""
    after: dict[tuple[bool, ...], list[tuple[Trial, SecantDue]]] = defaultdict(list)
    bends = Counter[bool]()
    for trial, run in runs.items():
        slopes, later = points_of(trial).values, _judged(run)[1:]
        for step in later:
            after[slopes[step.index - 2] > 0, slopes[step.index - 1] > 0].append((trial, step))
        if later:
            (x,), minimiser = points_of(trial).at[later[0].index - 1], trial.case.problem.minimiser
            bends[x > minimiser] += 1
    if min(bends[False], bends[True]) < FEWEST_EACH_WAY:
        return
    for signs, own in list(after.items()):
        mirror = after[tuple(not sign for sign in signs)]
        halved = [(trial, step) for trial, step in own if step.kind == "midpoint"]
        others = sum(step.kind == "midpoint" for _, step in mirror)
        if is_habit(len(halved), len(own)) and is_habit(len(mirror) - others, len(mirror)):
            text = say(
                "Your steps differ between the two sides of the minimiser. Where df at the last "
                "two points has the signs {signs}, {count} of {steps} go to the midpoint and not "
                "to the zero of the secant. With the opposite signs, {others} of {mirrored} do.",
                signs=" ".join("+" if sign else "−" for sign in signs),
                count=len(halved),
                steps=len(own),
                others=others,
                mirrored=len(mirror),
            )
            trial, step = min(halved, key=lambda each: each[0].case.hidden)
            verdict.fault(runs, SLIGHT, DEPARTS, text, departure(trial, step, SECANT)[1])
            return


def _first_safeguard(run: Run) -> Place | None:
    if not (step := next((each for each in _judged(run) if each.kind != "secant"), None)):
        return None
    return departure(run.trial, step, SECANT)[1]


def _judged(run: Run) -> list[SecantDue]:
    return [step for step in run.steps if step.index < points_of(run.trial).judged]


def _refused_form(
    trials: Sequence[Trial], runs: dict[Trial, Run], forms: frozenset[str]
) -> Text | None:
    if forms == FORMS or 3 * sum(run.reading.departs for run in runs.values()) <= len(runs):
        return None
    if any(run.reading.departs for run in secant_runs(trials, FORMS - forms).values()):
        return None
    if LATEST in forms:
        return say("Your steps follow chords. This assignment asks for the two latest points.")
    return say("Your steps use the two latest points. This assignment asks for chords.")


def _mostly_safeguards(runs: dict[Trial, Run]) -> Text | None:
    kinds = Counter(step.kind for run in runs.values() for step in _judged(run))
    if kinds["midpoint"] + kinds["guard"] <= (1 - FEWEST_SECANTS) * kinds.total():
        return None
    return say(
        "Only {count} of {steps} steps are secant steps, and {halving} halve the interval. At "
        "least half must be secant steps.",
        count=kinds["secant"],
        steps=kinds.total(),
        halving=kinds["midpoint"],
    )


def _account(trial: Trial, due: SecantDue) -> Account:
    points = points_of(trial)
    named = (*due.pair, *due.through)
    crossing, p, q, *through = told_apart(*due.wanted or (), *(points.at[k][0] for k in named))
    state = say(
        "df is {one} at {first} and {other} at {second}, and the line through them crosses zero "
        "at {point}.",
        one=shown(points.values[due.pair[0]]),
        first=p,
        other=shown(points.values[due.pair[1]]),
        second=q,
        point=crossing,
    )
    # A slip in the formula can land on another line's zero, so that is a remark and no cause.
    fault = say("One of your steps goes neither to the zero of the secant nor to a safeguard.")
    if due.kind == "other":
        remark = say(
            "That is the zero of the line through {one} and {other}.",
            one=through[0],
            other=through[1],
        )
        return Account(fault, state, remark)
    if due.kind == "stale":
        remark = say(
            "That is the zero of the line through {one} and {other}, if {one} has the value of df "
            "at {third}.",
            one=through[0],
            other=through[1],
            third=through[2],
        )
        return Account(fault, state, remark)
    return Account(fault, joined(state, _by_chords(trial, due)), _scaled(trial, due))


def _by_chords(trial: Trial, due: SecantDue) -> Text | None:
    """The forms share their first steps, so the run may be following the other one."""
    run = secant_runs([trial], [CHORDS]).get(trial)
    other = run.reading.due if run else None
    if not (other and other.wanted) or other.index != due.index or {*other.pair} == {*due.pair}:
        return None
    crossing, p, q = told_apart(*other.wanted, *(points_of(trial).at[k][0] for k in other.pair))
    return say(
        "With chords the line goes through {one} and {other}, and unscaled it gives {point}.",
        one=p,
        other=q,
        point=crossing,
    )


def _scaled(trial: Trial, due: SecantDue) -> Text | None:
    """The newest point and the latest of the other sign, whose value a whole number has divided."""
    points, new = points_of(trial), due.index - 1
    slopes = points.values
    kept = next((k for k in range(new)[::-1] if slopes[k] * slopes[new] < 0), None)
    if kept is None or due.index >= len(points):
        return None
    (p,), (q,), (u,) = points.at[kept], points.at[new], points.at[due.index]
    for divisor in DIVISORS:
        if abs(zero(p, q, slopes[kept] / divisor, slopes[new]) - u) <= ON_SECANT * abs(u - q):
            one, other = told_apart(p, q)
            return say(
                "That is the zero of the line through {one} and {other}, if the value at {one} is "
                "divided by {divisor}.",
                one=one,
                other=other,
                divisor=divisor,
            )
    return None


SECANT = Method(secant_readings, _account, say("The next secant step"))
