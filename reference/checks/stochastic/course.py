"""How a run of a given number of steps went wrong."""

from collections.abc import Sequence

import numpy as np

from reference.checks.course import Course, explain
from reference.checks.places import Place, shown, told_apart
from reference.checks.stochastic.progress import (
    EARLY_SHARE,
    GAP_LEFT,
    extra_step,
    last_step,
    steps_made,
)
from reference.checks.stochastic.walk_places import at_proposal, lost_lowest
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Failure, Trial
from reference.problems.basins import Basins
from reference.problems.energies import Energy
from reference.problems.terraces import Terraces
from reference.text import say
from reference.theory import Iterates

# No honest run strays this many times its first distance from the minimiser.
DIVERGED = 1e3
# In first steps of the reference. Honest deterministic runs keep a hundred times nearer to it.
APART = 1e-3


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    explain(verdict, trials, course_of)
    return verdict


def course_of(trial: Trial) -> Course | None:
    if course := _not_finite(trial) or _never_moves(trial) or _miscounts(trial):
        return course
    if isinstance(trial.case.problem, Energy | Basins | Terraces):
        return _of_chain(trial)
    if trial.theory.iterates == Iterates.PROPOSALS:
        return _of_search(trial) if trial.answered and steps_made(trial) else None
    return _of_iterates(trial)


def _not_finite(trial: Trial) -> Course | None:
    calls = trial.log.calls
    sane = np.abs(trial.log.points(*trial.log.oracles)).max(axis=1) < FARTHEST
    if sane.all():
        return None
    lost = int(np.argmin(sane))
    start = calls[lost - 1].point if lost else trial.case.arguments["x0"]
    detail = say(
        "from {start} your code goes on to ask for {point}.",
        start=shown(start),
        point=shown(calls[lost].point),
    )
    if lost and np.ndim(gradient := calls[lost - 1].value):
        detail = say(
            "{detail} The last gradient was {gradient}.", detail=detail, gradient=shown(gradient)
        )
    step = max(len({np.asarray(call.point).tobytes() for call in calls[:lost]}), 1)
    if np.abs(start).max() > DIVERGED**2:
        text = say("Your points grow without bound.")
    elif place := _parts_before(trial, step):
        text = say("Your run leaves the method's steps, and later the finite numbers.")
        return Course("diverges", text, place)
    else:
        text = say("Your run leaves the finite numbers in one step.")
    return Course("diverges", text, Place(trial, step, detail, (lost,)))


def _parts_before(trial: Trial, lost: int) -> Place | None:
    """The first step before the step `lost` at which a deterministic run leaves the reference's."""
    if trial.theory.iterates != Iterates.GRADIENTS:
        return None
    own, due = path_of(trial).points[:lost], path_of(trial.baseline).points
    for step in range(1, min(len(own), len(due))):
        if np.abs(own[step] - due[step]).max() > APART * np.abs(due[1] - due[0]).max():
            start, reached, right = told_apart(own[step - 1], own[step], due[step])
            detail = say(
                "from {start} your code goes to {own}. From that same point the method goes to "
                "{right}.",
                start=start,
                own=reached,
                right=right,
            )
            return Place(trial, step, detail, call_at(trial, own[step]))
    return None


def _never_moves(trial: Trial) -> Course | None:
    points = trial.log.points(*trial.log.oracles)
    # The first call may be for the value at x0, and the others for one trial point.
    rest = points[trial.theory.iterates == Iterates.PROPOSALS :]
    if len(points) < EARLY_SHARE * trial.case.arguments["steps"] or np.ptp(rest, axis=0).any():
        return None
    text = say("Your code asks about one and the same point in every step.")
    detail = say("all {count} calls are at {point}.", count=len(rest), point=shown(rest[0]))
    step = 1 + (trial.theory.iterates == Iterates.PROPOSALS)
    return Course("never-moves", text, Place(trial, step, detail, (len(points) - 1,)), Rank.CAUSE)


def _miscounts(trial: Trial) -> Course | None:
    made, asked = steps_made(trial), trial.case.arguments["steps"]
    if trial.failure is Failure.LIMIT and made > asked:
        text = say("Your run does not stop after the steps that were asked for.")
        return Course("missed-stop", text, extra_step(trial), Rank.CAUSE)
    if trial.failure is Failure.LIMIT:
        text = say("Your run gets stuck within one step, or keeps its point.")
    elif not trial.answered or made >= EARLY_SHARE * asked:
        return None
    elif len(trial.log) < EARLY_SHARE * asked:
        text = say("Your run ends long before it has made the steps that were asked for.")
        return Course("stopped-early", text, last_step(trial), Rank.CAUSE)
    elif trial.theory.iterates == Iterates.PROPOSALS and (place := _first_again(trial)):
        text = say(
            "Only {made} of your {count} calls are at a new trial point.",
            made=made,
            count=len(trial.log),
        )
        return Course("stalls", text, place)
    else:
        text = say("Your run soon stops reaching new points, although its calls go on.")
    detail = say("{count} calls lead no farther than this step.", count=len(trial.log))
    return Course("stalls", text, Place(trial, max(made, 1), detail, (len(trial.log) - 1,)))


def _first_again(trial: Trial) -> Place | None:
    first: dict[bytes, int] = {}
    for index, call in enumerate(trial.log.calls):
        if (earlier := first.setdefault(np.asarray(call.point).tobytes(), index)) != index:
            detail = say(
                "calls {first} and {second} both ask for {oracle} at {point}.",
                first=earlier + 1,
                second=index + 1,
                oracle=call.oracle,
                point=shown(call.point),
            )
            step = 1 + sum(each < index for each in proposals_of(trial).calls)
            return Place(trial, step, detail, (index,))
    return None


def _of_chain(trial: Trial) -> Course | None:
    run = proposals_of(trial)
    if not run.values.size:
        return None
    if trial.failure is Failure.ARITHMETIC and len(run.values) < trial.case.arguments["steps"]:
        before = np.append(run.start_value, run.values[:-1])
        detail = say(
            "the last proposal has the value {value}. The values before it go from {least} to "
            "{most}.",
            value=shown(run.values[-1]),
            least=shown(before.min()),
            most=shown(before.max()),
        )
        place = at_proposal(trial, len(run.values), detail)
        if run.values[-1] > before.max():
            text = say(
                "Your arithmetic fails on an uphill proposal, for which the formula gives a chance "
                "between 0 and 1."
            )
            return Course("fails-uphill", text, place, Rank.CAUSE)
        if run.values[-1] < before.min():
            text = say("Your arithmetic fails on a downhill proposal, which is always accepted.")
            return Course("fails-downhill", text, place, Rank.CAUSE)
        return None
    if not trial.answered or not isinstance(trial.case.problem, Basins):
        return None
    if run.values.min() < trial.case.problem.runner_up:
        if not np.array_equal(trial.answer, run.points[np.argmin(run.values)]):
            text = say("Your run reaches the global basin, and ends elsewhere.")
            return Course("stalls", text, lost_lowest(trial))
        return None
    return _stalls(trial)


def _of_search(trial: Trial) -> Course | None:
    run, least = proposals_of(trial), trial.case.problem.f(trial.case.problem.minimiser)
    if run.values.min() - least <= GAP_LEFT * (run.start_value - least):
        text = say("Your run finds the minimiser, and returns another point.")
        return Course("wrong-return", text, lost_lowest(trial))
    return _stalls(trial)


def _stalls(trial: Trial) -> Course:
    run = proposals_of(trial)
    step = int(np.argmin(run.values)) + 1
    detail = say(
        "your lowest trial point is {point}, where f is {value}. At x0 it is {start}.",
        point=shown(run.points[step - 1]),
        value=shown(run.values[step - 1]),
        start=shown(run.start_value),
    )
    text = say("None of your trial points comes near the minimiser.")
    return Course("stalls", text, at_proposal(trial, step, detail))


def _of_iterates(trial: Trial) -> Course | None:
    path, problem = path_of(trial), trial.case.problem
    if not len(path) or not trial.answered:
        return None
    gaps = path.values - problem.f(problem.minimiser)
    if not np.array_equal(trial.answer, path.points[-1]) and gaps[-1] <= GAP_LEFT * gaps[0]:
        reached, answer = told_apart(path.points[-1], trial.answer)
        detail = say(
            "your run reaches {point}. The answer is {answer}.", point=reached, answer=answer
        )
        text = say("Your run finds the minimiser, and returns another point.")
        place = Place(trial, len(path), detail, call_at(trial, path.points[-1]))
        return Course("wrong-return", text, place, Rank.CAUSE)
    lowest = int(np.argmin(np.nan_to_num(gaps, nan=np.inf)))
    detail = say(
        "f is lowest here, {value}. It starts at {start} and ends at {end}, and its minimum is "
        "{least}.",
        value=shown(path.values[lowest]),
        start=shown(path.values[0]),
        end=shown(path.values[-1]),
        least=shown(problem.f(problem.minimiser)),
    )
    place = Place(trial, lowest, detail, call_at(trial, path.points[lowest]))
    if not gaps[-1] <= gaps[0]:
        return Course("climbs", say("Your run ends higher than it began."), place)
    if lowest == len(path):
        return Course("crawls", say("Your run gains too little with each step."), place)
    return Course("stalls", say("Your run stops gaining short of the minimum."), place)
