"""What the replays of a submission's runs show together, and which formula they fit."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from reference.checks.descent.departures import earliest, wrong_direction
from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place
from reference.checks.second_order.trial_steps import FEWEST_RUNS
from reference.evidence.quasi_newton.replays import Replay
from reference.evidence.quasi_newton.updates import Kind, along, replay_from
from reference.evidence.trial import Trial
from reference.methods.quasi_newton import Update
from reference.task import Mistake
from reference.text import Text, say

# A wrong update or a poor search often sets off a safeguard, which then takes the antigradient.
LEAST_MISTAKEN = 0.1
# The share of runs that may hold an unexplained step, or a needless skip or reset. Honest ones
# hold none, but for an unusual first matrix that a short run does not give away.
STRAY_RUNS = 0.4
# About the length of a sound run. One that has lost its way would otherwise outvote the others.
MOST_LOST = 12
# A trial at this multiple of the step shows that the search has shortened it.
LONGER = 1.05
# After exact searches a wrong update may take this many steps to show in a direction.
FAINT_STEPS = 4

Replays = Mapping[Trial, Replay]


def unexplained(replay: Replay) -> list[int]:
    return replay.numbers(Kind.UNEXPLAINED)


def skips(replay: Replay) -> list[int]:
    return replay.needless_skips


def free_resets(replay: Replay) -> list[int]:
    return replay.free_resets


def unexcused(replay: Replay) -> list[int]:
    """The first reset may be one of those every n steps, unless needless ones follow."""
    resets = replay.free_resets if replay.needless_resets else []
    return unexplained(replay) + replay.needless_skips + resets


def count_of(replays: Replays, kind: Kind) -> int:
    return sum(len(replay.numbers(kind)) for replay in replays.values())


def often(replays: Replays, steps: Callable[[Replay], list[int]]) -> bool:
    return share_with(replays, steps) > STRAY_RUNS


def share_with(replays: Replays, steps: Callable[[Replay], list[int]]) -> float:
    return sum(bool(steps(replay)) for replay in replays.values()) / len(replays)


def explains(replays: Replays, least: float) -> bool:
    updated = count_of(replays, Kind.UPDATED)
    lost = sum(min(len(unexplained(replay)), MOST_LOST) for replay in replays.values())
    enough = updated >= max(least * sum(len(replay.steps) for replay in replays.values()), 1)
    return enough and updated >= CONFORMING * (updated + lost)


def lost_after_cuts(replays: Replays) -> Replays:
    """The runs that leave the update right after a shortened step, if most with such a step do.
    An update that mixes up the step and the direction is right after full steps, and from a
    small first matrix there are few others."""
    cut = {
        trial: [k + 2 for k, tried in enumerate(replay.path.tried[:-1]) if np.any(tried > LONGER)]
        for trial, replay in replays.items()
        if along(replay.path.steps[0], replay.path.gradients[0])
    }
    lost = {t: replays[t] for t in cut if min(unexplained(replays[t]), default=0) in cut[t]}
    return lost if len(lost) >= max(FEWEST_RUNS, sum(map(bool, cut.values())) / 2) else {}


def departure(replays: Replays, wrong: Callable[[Replay], list[int]]) -> Place | None:
    def place(trial: Trial, step: int) -> Place:
        replay = replays[trial]
        taken = replay.path.steps
        due = [-replay.path.gradients[0], *(each.due for each in replay.steps)][:step]
        # The earlier steps were allowed, though some are no update: a reset or a reversal.
        due[:-1] = taken[: step - 1]
        if replay.path.gradients[step - 1] @ due[-1] > 0:
            due[-1] = -due[-1]
        return wrong_direction(trial, replay.path, step, np.array(due))

    # In the plane a wrong update can give the right lines for a while.
    def first_clear(trial: Trial, numbers: list[int]) -> int:
        first = sorted(numbers)[:FAINT_STEPS]
        return next((step for step in first if not place(trial, step).faint), first[0])

    steps = {t: first_clear(t, numbers) for t, each in replays.items() if (numbers := wrong(each))}
    return earliest(steps, place, alike=1)


def known_mistake(
    own: Replays, update: Update, mistakes: Sequence[Mistake]
) -> tuple[str, Text] | None:
    """After an exact search many formulas give the same next step, so one must beat them all."""

    def replayed(formula: Update, *, by_direction: bool = False) -> Replays:
        return {
            trial: Replay(each.path, replay_from(each.path, formula, by_direction=by_direction))
            for trial, each in own.items()
        }

    direction = say(
        "Your directions are those of an update that is given the direction for s, in place of "
        "the step that was made."
    )
    tried = [(each.code, each.text, replayed(each.formula)) for each in mistakes]
    tried.append(("wrong-update", direction, replayed(update, by_direction=True)))
    code, text, best = max(tried, key=lambda each: count_of(each[2], Kind.UPDATED))
    rivals = [own, *(replays for *_, replays in tried if replays is not best)]
    alone = all(count_of(each, Kind.UPDATED) < count_of(best, Kind.UPDATED) for each in rivals)
    # These replays know no first matrix but the usual ones.
    usual = (along(each.path.steps[0], each.path.gradients[0]) for each in own.values())
    if 2 * sum(usual) <= len(own):
        return None
    from_start = sum(map(_begins_right, best.values())) >= CONFORMING * len(best)
    return (code, text) if alone and from_start and explains(best, LEAST_MISTAKEN) else None


def _begins_right(replay: Replay) -> bool:
    kinds = (step.kind for step in replay.steps if step.kind is not Kind.RESET)
    return next(kinds, None) is not Kind.UNEXPLAINED
