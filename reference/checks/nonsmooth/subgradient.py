"""The subgradient method: steps against the subgradient, no search, and the best point."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.nonsmooth.faults import (
    FLAWED,
    WRONG_POINT,
    Fault,
    beside,
    charged,
    stray_answer,
    unused,
    wrong_start,
)
from reference.checks.nonsmooth.progress import FEWEST_STEPS, ends_early, too_few_steps
from reference.checks.places import Place, rows_to, shown, told_apart
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.nonsmooth.averages import is_average, tail_means
from reference.evidence.nonsmooth.geometry import SAME_POINT, first, length, multiple
from reference.evidence.nonsmooth.run import is_whole
from reference.evidence.nonsmooth.subgradients import Walk, walk_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# One point on a step's line may be an average of its ends, and a straight stretch has more.
FEWEST_TRIALS = 3
# Steps at which the decay is measured: early, before a fast one is lost in rounding.
EARLY, LATER = 4, 12
# Of k. Sums of steps are finite above 1, and 1/(k·ln k) has 1.5 between those steps.
FASTEST_DECAY = 1.55
# Steps that grow from a cautious first one level off within this many.
GROWING_STEPS = 40
# An answer this much nearer to the minimiser than any iterate or plain average is not from the run.
TOO_GOOD = 0.3
# Calls to f, off the run, that are enough for another search.
ANOTHER_SEARCH = 10
# Code may ask for a gain of this much before it replaces its best point.
SAME_VALUE = 1e-8


def follows(trials: Sequence[Trial]) -> Verdict:
    searches, rules = (_habit(trials, find) for find in (_search, _schedule))
    not_best = _not_best(trials)

    def faults(trial: Trial) -> Iterator[Fault | None]:
        walk = walk_of(trial)
        if not len(walk.points):
            yield unused(trial, "subgrad")
            return
        yield wrong_start(trial, walk, "subgrad")
        if departure := _one_point(trial, walk) or _direction(trial, walk) or searches.get(trial):
            yield departure
            return
        yield too_few_steps(trial)
        yield rules.get(trial)
        if trial.answered and is_whole(trial):
            yield _answer(trial, walk, not_best)

    return charged(trials, faults)


def _habit(
    trials: Sequence[Trial], find: Callable[[Trial, Walk], Fault | None]
) -> dict[Trial, Fault]:
    """What the code does shows in most runs. One run may look so by the shape of its function."""
    found = {trial: fault for trial in trials if (fault := find(trial, walk_of(trial)))}
    return found if 2 * len(found) >= len(trials) else {}


def _one_point(trial: Trial, walk: Walk) -> Fault | None:
    """The run may move or not, and its subgradients do not follow."""
    asked = [index for index, call in enumerate(trial.log.calls) if call.oracle == "subgrad"]
    k = len(walk.slopes) - 1
    again = [index for index in asked if index > walk.calls[k]]
    rests = (np.array_equal(trial.log.calls[index].point, walk.points[k]) for index in again)
    if k >= FEWEST_STEPS or len(again) < FEWEST_STEPS - 1 or not all(rests):
        return None
    detail = say("subgrad is asked for at {point} again.", point=shown(walk.points[k]))
    place = Place(trial, k + 2, detail, (again[0],))
    if not k:
        return Fault("never-moves", say("All your subgradients are taken at one point."), place)
    if _direction(trial, walk) or not ends_early(trial):
        return None
    return Fault("stalls", say("Your run comes to a standstill."), place)


def _direction(trial: Trial, walk: Walk) -> Fault | None:
    k = first(~(walk.alphas > 0) & ~(walk.lengths <= SAME_POINT))
    if k is None:
        return None
    start, slope = walk.points[k], walk.slopes[k]
    right = start - walk.lengths[k] * slope / (length(slope) or 1.0)
    own, due = told_apart(walk.points[k + 1], right)
    detail = say(
        "at {start} the subgradient is {slope}, and subgrad is next asked for at {own}. A step of "
        "that length against the subgradient goes to {right}.",
        start=shown(start),
        slope=shown(slope),
        own=own,
        right=due,
    )
    place = beside(trial, k + 1, detail, walk.calls[k + 1], say("Point"), walk.points[1:], right)
    if walk.alphas[k] < 0:
        return Fault("uphill", say("Your step goes along the subgradient, not against it."), place)
    if k and all(_against(walk, j, j - 1) for j in range(k, walk.steps)):
        text = say("Your step uses the subgradient of the point before its start.")
        return Fault(WRONG_METHOD, text, place)
    text = say("The move to the point of your next subgradient does not go against the last one.")
    return Fault(WRONG_METHOD, text, place)


def _against(walk: Walk, step: int, slope: int) -> bool:
    return (multiple(walk.moves[step], walk.slopes[slope]) or 0) < 0


def _search(trial: Trial, walk: Walk) -> Fault | None:
    def alpha(k: int, index: int) -> float:
        return multiple(walk.points[k] - trial.log.calls[index].point, walk.slopes[k]) or 0.0

    tried = [(k, index) for k, index in walk.asides if k >= 0 and alpha(k, index) > 0]
    if len(tried) < FEWEST_TRIALS:
        return None
    k, index = tried[0]
    detail = say(
        "from {start} your code asks for f at {point}, with α = {alpha}, and takes no subgradient "
        "there.",
        start=shown(walk.points[k]),
        point=shown(trial.log.calls[index].point),
        alpha=shown(alpha(k, index)),
    )
    text = say(
        "Your code asks for f at the ends of steps and takes no subgradient there. The method has "
        "no line search, and takes the next subgradient where each step ends, even if f has risen."
    )
    return Fault(WRONG_METHOD, text, Place(trial, k + 1, detail, (index,)))


def _schedule(trial: Trial, walk: Walk) -> Fault | None:
    """A rule that is set in advance shows as a smooth sequence of α or of lengths."""
    if walk.steps < LATER:
        return None
    for sizes, name in (
        (walk.alphas, say("Multiplier")),
        (walk.lengths, say("Length of the step")),
    ):
        ratios = sizes[1:] / sizes[:-1]
        if (ratios[1:GROWING_STEPS] > 1 + 1e-6).all() and _smooth(ratios[1:LATER]):
            code, text = "growing-steps", say("Your steps keep growing, so the run cannot settle.")
        elif _dies_out(sizes, ratios[: LATER - 1]):
            code = "summable-steps"
            text = say(
                "Your steps shrink so fast that their sum is finite, so the run can come to rest "
                "short of the minimiser."
            )
        else:
            continue
        detail = say(
            "{quantity} is {later}, after {early} at step {step}. The rule c/√k gives {right}.",
            right=shown(sizes[0] / math.sqrt(LATER)),
            quantity=say("α") if sizes is walk.alphas else say("the length of the step"),
            early=shown(sizes[EARLY - 1]),
            step=EARLY,
            later=shown(sizes[LATER - 1]),
        )
        usual = sizes[0] / np.sqrt(np.arange(1, LATER + 1))
        place = Place(
            trial, LATER, detail, (walk.calls[LATER],), name, rows_to(LATER, sizes, usual)
        )
        return Fault(code, text, place, FLAWED)
    return None


def _smooth(ratios: Vector) -> bool:
    changes = np.diff(ratios)
    return bool((changes >= -1e-9).all() or (changes <= 1e-9).all())


def _dies_out(sizes: Vector, ratios: Vector) -> bool:
    """Shor's geometric steps are a textbook rule, and accuracy judges their ratio."""
    if not ((ratios[1:] < 1).all() and _smooth(ratios[1:])) or np.ptp(ratios[1:]) < 1e-6:
        return False
    return math.log(sizes[EARLY - 1] / sizes[LATER - 1], LATER / EARLY) > FASTEST_DECAY


def _answer(trial: Trial, walk: Walk, not_best: Text) -> Fault | None:
    k = _returned(trial)
    if k is None:
        if is_average(trial):
            return None
        text = say("Your answer is neither an iterate nor one of the statement's averages.")
        return stray_answer(trial, walk, text, foreign=_foreign(trial))
    # Code may leave x0 out of the comparison, and the point after the last step.
    values = walk.values[1 : len(walk.slopes)]
    if walk.values[k] <= values.min(initial=np.inf) + SAME_VALUE:
        return None
    if k and is_average(trial):
        return None
    best = 1 + int(values.argmin())
    own, least = told_apart(walk.values[k], walk.values[best])
    detail = say(
        "this step reaches {best}, where f is {least}. The answer is iterate {number}, {answer}, "
        "where f is {value}.",
        best=shown(walk.points[best]),
        least=least,
        number=k,
        answer=shown(trial.answer),
        value=own,
    )
    place = Place(trial, best, detail, (walk.calls[best],))
    return Fault("wrong-return", not_best, place, WRONG_POINT)


def _returned(trial: Trial) -> int | None:
    """The number of the iterate that is the answer."""
    walk = walk_of(trial)
    back = first(np.abs(walk.points - trial.answer).max(axis=1)[::-1] <= SAME_POINT)
    return None if back is None else walk.steps - back


def _not_best(trials: Sequence[Trial]) -> Text:
    """One run may return its last iterate by chance, so all of them have to."""
    runs = [(walk_of(t), _returned(t)) for t in trials if t.answered and walk_of(t).steps]
    if all(k is not None and k >= len(walk.slopes) - 1 for walk, k in runs):
        return say("Your answer is the last iterate, and an earlier one has a lower f.")
    if all(k == 1 + walk.values[: len(walk.slopes)].argmin() for walk, k in runs):
        return say("Your answer is the iterate after the one with the least f.")
    return say("Your answer is not the iterate with the least f.")


def _foreign(trial: Trial) -> bool:
    walk, minimiser = walk_of(trial), trial.case.problem.minimiser
    own = np.vstack([walk.points, tail_means(walk.points, np.ones(len(walk.points)))])
    nearest = np.linalg.norm(own - minimiser, axis=1).min()
    after = sum(k == len(walk.slopes) - 1 or k < 0 for k, _ in walk.asides)
    return after >= ANOTHER_SEARCH or length(trial.answer - minimiser) < TOO_GOOD * nearest
