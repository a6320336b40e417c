"""The line search of a quasi-Newton method whose update is right."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.checks.course import Course
from reference.checks.descent.departures import first_departure, off_the_minimum
from reference.checks.descent.rate import SUPERLINEAR_RATIO, superlinear
from reference.checks.descent.stuck import IDLE_CALLS
from reference.checks.gradient.gathering import gathers_elsewhere, tried_on_rays
from reference.checks.gradient.line_search import LOOSE, SOMETIMES_LOOSE
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.second_order.searches import rules
from reference.checks.verdict import DEPARTS, Rank, Verdict
from reference.evidence.iterates.legible import MOST_STEPS
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.reading import call_at, meets_eps, path_of
from reference.evidence.iterates.searches import calls_in_step
from reference.evidence.line_trials import searches_of
from reference.evidence.quasi_newton.replays import Replay
from reference.evidence.quasi_newton.updates import Kind, first_unexplained
from reference.evidence.trial import Failure, Trial
from reference.text import Text, say
from reference.theory import Iterates

# Damping repeats one ratio, which the points of a line search do not. Checked on half steps.
STEADY, TAIL = 0.02, 6
# A search may allow for rounding in f, about 1e-14 of it.
RISE = 1e-11
# Along a direction that is nearly level, a search's tolerance can cost this share of f − f*.
OVERSHOOT = 0.01
# A run or two can rise by chance, where a search runs out of digits.
FEWEST_RISES = 3
# A step that leaves more of the slope leaves as much of the error, unless later ones mend it.
FAR = 0.25
FULL = 1e-3
# Armijo's rule with c = 0.3 refuses a step this many times the way to the minimum, and a tenth of
# such a step leaves less than this share of the slope.
REFUSED, CUT_BACK = 1.4, 0.9
# A search with more trials than this looks for the minimum, and then leaves less of the slope.
# So does one that goes back and forth, or moves to a point between its trials.
MANY_TRIALS, MISSED = 15, 0.05

# Over the last steps honest examples leave 0.01 to 0.06 of the error, and a wrong update that
# still converges 0.28 or more.
SLOWEST = 0.22
RATE_ADVICE = say("That rate needs both a matrix that is kept and steps that are full or exact.")


def full_steps(trials: Sequence[Trial]) -> Verdict:
    """Damped steps line up once the matrix is good, and the rule of rays takes them for a single
    search. They show as a steady ratio of the errors at the last gradient points."""
    verdict, steady = Verdict(), {}
    for trial in trials:
        errors = path_of(trial, Iterates.GRADIENTS).errors[-TAIL:]
        ratios = errors[1:] / errors[:-1]
        if (
            errors.size == TAIL
            and np.ptp(ratios) < STEADY
            and SUPERLINEAR_RATIO < ratios[-1] < 1 - STEADY
        ):
            steady[trial] = float(ratios[-1])
    if 2 * len(steady) > len(trials):
        text = say(
            "The measured order is 1 where a superlinear rate is expected: each of the last "
            "steps leaves {ratio} of the error.",
            ratio=float(np.median(list(steady.values()))),
        )
        verdict.fault(trials, 0.0, "slow-convergence", text)
    return verdict


def blame_search(verdict: Verdict, replays: Mapping[Trial, Replay]) -> bool:
    """Whether the search is at fault, in which case that is noted."""
    paths = {trial: replay.path for trial, replay in replays.items()}
    searches = {trial: searches_of(trial, path) for trial, path in paths.items()}
    shares = {trial: _shares(replay) for trial, replay in replays.items()}
    if found := rules.broken(searches, shares) or _keeps_to_one_line(searches):
        verdict.fault(replays, LOOSE, *found)
        return True
    if rises(verdict, paths):
        return True
    if found := rules.rise_accepted(searches) or rules.begins_elsewhere(
        searches, shares, _begins_at
    ):
        # A run that is slow has paid for its first trial already.
        paid = found.code == "not-full-step" and suffers(list(replays))
        verdict.fault(replays, 1.0 if paid else LOOSE, *found)
        return True
    return passes_over(verdict, paths) or _falls_short(verdict, replays)


def require_the_minimum(verdict: Verdict, replays: Mapping[Trial, Replay]) -> None:
    """Of a search that closes in on a point, however well the run goes."""
    searches = {trial: searches_of(trial, replay.path) for trial, replay in replays.items()}
    shares = {trial: _shares(replay) for trial, replay in replays.items()}
    runs = {trial: (replay.path, tried_on_rays(replay.path)) for trial, replay in replays.items()}
    if found := gathers_elsewhere(runs) or rules.ends_at_the_full_step(searches, shares):
        verdict.fault(replays, SOMETIMES_LOOSE, *found)


def _keeps_to_one_line(searches: rules.Searches) -> Course | None:
    """A matrix that the update has made singular gives the first direction again, and the log
    does not tell that from a search that goes on."""

    def find(trial: Trial) -> Place | None:
        if len(searches[trial]) != 1:
            return None
        search, sloped = searches[trial][0], {x.tobytes() for x in trial.log.points("grad")}
        for k, (t, x) in enumerate(zip(search.multiples[:-1], search.points, strict=False)):
            # Where more of the slope is left, a search may rightly go on.
            if x.tobytes() in sloped and search.gain(t) > 0 and search.slope_left(t) <= FAR:
                point, other = told_apart(x, search.points[k + 1])
                detail = say(
                    "your code has f and the gradient at {point}, and goes on to {other} on the "
                    "same line.",
                    point=point,
                    other=other,
                )
                return Place(trial, 2, detail, call_at(trial, search.points[k + 1]))
        return None

    failing = [t for t in searches if t.log.to("f") and not meets_eps(t)]
    places = {trial: place for trial in failing if (place := find(trial))}
    # With a matrix that is singular to the last digit, solving for the direction fails at once.
    going_on = [t for t in searches if t in places or t.failure is not Failure.ARITHMETIC]
    if 2 * len(places) < len(going_on) or not (place := first_place(places, places.get)):
        return None
    text = say(
        "Your calls get to a lower point and stay on the same line, where the method turns to a "
        "new direction."
    )
    return Course(DEPARTS, text, place, Rank.CAUSE)


def _shares(replay: Replay) -> dict[int, float]:
    """Only an updated matrix has a length: the first one is free."""
    return {
        each.number: float(
            np.linalg.norm(replay.path.steps[each.number - 1]) / np.linalg.norm(each.due)
        )
        for each in replay.steps
        if each.kind is Kind.UPDATED
    }


def _begins_at(share: float) -> Text:
    """An update that takes y to a multiple of s makes the very same calls."""
    return say(
        "The first point that you try along each direction is {share} times the full step. The "
        "calls are the same whether that factor is in the first α, in the direction, or in a "
        "matrix that takes y to {share} times s.",
        share=share,
    )


def passes_over(verdict: Verdict, paths: Mapping[Trial, Path]) -> bool:
    """Whether the calls go on past a step that will do, in which case that is noted."""
    searches = {trial: searches_of(trial, path) for trial, path in paths.items()}
    if found := _keeps_to_one_line(searches) or rules.backtracks_too_far(searches):
        verdict.fault(paths, LOOSE, *found)
    return bool(found)


def rises(verdict: Verdict, paths: Mapping[Trial, Path]) -> bool:
    """No search that the statements allow accepts a step that raises f."""
    first = {}
    for trial, path in paths.items():
        before, downhill = path.values[:-1], path.slopes < 0
        left = before - path.problem.f(path.problem.minimiser)
        rising = ~(
            np.diff(path.values) <= RISE * (1 + np.abs(before)) + OVERSHOOT * left * downhill
        )
        if rising.any():
            first[trial] = int(np.argmax(rising))
    if len(first) < min(FEWEST_RISES, len(paths)):
        return False
    showing = [t for t, k in first.items() if paths[t].sets_out_uphill(k)]
    if 2 * len(showing) > len(first):
        code, text = "uphill", say("Your run climbs: its step points uphill.")
    else:
        showing = [trial for trial in first if trial not in showing]
        code, text = (
            "loose-search",
            say("Your code takes a step that raises f."),
        )
    place = first_place(showing, lambda trial: _rise(trial, paths[trial], first[trial] + 1))
    verdict.fault(first, LOOSE, code, text, place)
    return True


def _rise(trial: Trial, path: Path, step: int) -> Place:
    start, end = told_apart(*path.points[step - 1 : step + 1])
    low, high = told_apart(*path.values[step - 1 : step + 1])
    s = path.steps[step - 1]
    detail = say(
        "the step from {start} to {end} takes f from {low} up to {high}. The slope along it "
        "starts at {slope}.",
        start=start,
        end=end,
        low=low,
        high=high,
        slope=shown(path.gradients[step - 1] @ s / np.linalg.norm(s), 3),
    )
    tried = path.tried[step - 1]
    if (behind := tried[tried < -FULL]).size and np.all(np.abs(tried[tried > FULL] - 1) <= FULL):
        other = say(
            "Your search had looked the other way: its last trial point is {last}.",
            last=shown(path.points[step - 1] + behind[-1] * s),
        )
        detail = say("{problem} {advice}", problem=detail, advice=other)
    return Place(trial, step, detail, call_at(trial, path.points[step]))


def missed_minimum(paths: Mapping[Trial, Path]) -> Place | None:
    """The first step that a search for the minimum leaves inexact, if most runs have one."""

    def minimises(trial: Trial, path: Path) -> bool:
        searches = searches_of(trial, path)
        between = sum(s.turns > 0 or (s.multiples.size > 2 and not s.valued) for s in searches)
        long = np.median([len(tried) for tried in path.tried]) > MANY_TRIALS
        return bool(long or 2 * between > len(searches))

    near = {t: slopes_left(path) <= MISSED for t, path in paths.items() if minimises(t, path)}
    if 2 * len(near) <= len(paths):
        return None
    poor = {trial: each for trial, each in near.items() if not each.all()}
    return first_departure(poor, lambda trial, step: off_the_minimum(trial, paths[trial], step))


def _falls_short(verdict: Verdict, replays: Mapping[Trial, Replay]) -> bool:
    """Armijo's rule may take such steps, so this only explains a run that is slow or fails."""
    sound = {trial: _sound_steps(replay) for trial, replay in replays.items()}
    poor = [trial for trial, each in sound.items() if each.mean() <= 1 / 2]
    if 2 * len(poor) <= len(sound) or not suffers(list(replays)):
        return False

    def find(trial: Trial, step: int) -> Place:
        return off_the_minimum(trial, replays[trial].path, step)

    # The first steps may well be cut short by a right search, while the matrix is still poor.
    later = {t: sound[t] | (np.arange(sound[t].size) < min(sound[t].size - 1, 2)) for t in poor}
    text = say(
        "Your directions are right, but most steps are neither the full step nor near the minimum "
        "along their direction."
    )
    place = first_departure(later, find)
    verdict.fault(replays, 1.0, "loose-search", text, place, rank_of_delay(list(replays)))
    return True


def _sound_steps(replay: Replay) -> np.ndarray:
    """Of each step up to the first that is unexplained, whether a right search may have made it:
    it is nearly exact, or full, or cut back from a full step that gains too little."""
    path = replay.path.first((first_unexplained(replay.steps) or MOST_STEPS + 1) - 1)
    slopes = slopes_left(path)
    # The length of the first matrix is free, so only a longer trial shows that a step is cut.
    sound = (slopes <= CUT_BACK) | [not np.any(tried > 1 + FULL) for tried in path.tried]
    for step in replay.steps[: len(path) - 1]:
        if step.kind is Kind.UPDATED:
            k = step.number - 1
            share = np.linalg.norm(path.steps[k]) / np.linalg.norm(step.due)
            whole = path.steps[k] / share
            refused = whole @ path.problem.curvature @ whole > -REFUSED * path.gradients[k] @ whole
            sound[k] = abs(share - 1) <= FULL or slopes[k] <= (CUT_BACK if refused else FAR)
    return np.asarray(sound)


def suffers(trials: Sequence[Trial]) -> bool:
    """Whether the runs are slow, or most of them miss eps."""
    slow = (
        superlinear(trials, advice=RATE_ADVICE, slowest=SLOWEST).notes or full_steps(trials).notes
    )
    return bool(slow) or mostly_miss(trials)


def rank_of_delay(trials: Sequence[Trial]) -> Rank:
    """For what the statement allows, and can only slow a run. It is not why runs miss eps that
    return sooner than the reference does, or whose rate is good."""

    def is_cut_short(trial: Trial) -> bool:
        path = path_of(trial)
        if not (trial.answered and len(path)) or meets_eps(trial):
            return False
        if len(calls_in_step(trial, path, len(path) + 1)) >= IDLE_CALLS:
            return False
        slow = superlinear([trial], advice=RATE_ADVICE, slowest=SLOWEST).notes
        return len(path) <= len(path_of(trial.baseline)) or not slow

    return Rank.SYMPTOM if 2 * sum(map(is_cut_short, trials)) > len(trials) else Rank.CAUSE


def mostly_miss(trials: Sequence[Trial]) -> bool:
    met = sum(np.linalg.norm(path_of(trial).gradients[-1:]) <= trial.eps for trial in trials)
    return bool(2 * met < len(trials))
