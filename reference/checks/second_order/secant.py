"""Quasi-Newton methods: an update is replayed over the iterates and must predict the steps."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from reference.checks.conjugate.searches import require_legible, starts_uphill
from reference.checks.descent.departures import wrong_direction
from reference.checks.descent.directions import CONFORMING, require_calls
from reference.checks.descent.neighbours import neighbour
from reference.checks.places import Place, first_place
from reference.checks.second_order.secant_search import (
    blame_search,
    missed_minimum,
    mostly_miss,
    rises,
    suffers,
    untried_move,
)
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.legible import with_last_aim
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.replays import Replay, replay_of
from reference.evidence.iterates.updates import Kind, along, replay_from
from reference.evidence.trial import Trial
from reference.methods.quasi_newton import Update
from reference.task import Mistake
from reference.text import Text, say

# Resets every n steps leave over half of the steps to the update.
LEAST_UPDATED = 0.3
# A wrong update or a poor search often sets off a safeguard, which then takes the antigradient.
LEAST_MISTAKEN = 0.1
# A search to 1% leaves at most 0.01 of the slope. Only the first steps count, since near the
# minimum the full step is almost exact by itself.
EXACT_SLOPE, FIRST_STEPS = 0.01, 4
# An exact search never misses on its first step; an interpolating Wolfe search hits about half.
EXACT_FEEDS = 0.9
# The share of runs that may hold an unexplained step, or a needless skip or reset. Honest ones
# hold none, but for an unusual first matrix that a short run does not give away.
STRAY_RUNS = 0.4
# A fault in this share of the runs is in all that are long enough to show it.
ALL_RUNS = 0.62

Replays = Mapping[Trial, Replay]


def updates(
    trials: Sequence[Trial], *, name: str, family: Mapping[str, Update], mistakes: Sequence[Mistake]
) -> Verdict:
    """The steps must follow `family[name]`, or after exact searches any update of the family."""
    verdict = Verdict()
    if not require_calls(verdict, trials, "grad"):
        return verdict
    own = {t: replay for t in trials if len((replay := replay_of(t, family[name])).path)}
    paths = {trial: replay.path for trial, replay in own.items()}
    if not own or starts_uphill(verdict, paths):
        return verdict
    steps = sum(len(replay.steps) for replay in own.values())
    share = _count(own, Kind.UPDATED) / max(steps, 1)
    label = say("Share of steps along {name}", name=name)
    verdict.measure("direction", label, dict.fromkeys(trials, share), theory=1.0)
    if _aims_wrong(verdict, own, name, family[name]):
        return verdict
    if not steps:
        _judge_single_steps(verdict, trials, own)
        return verdict
    other, best = _best_of(family, name, own)
    if other != name and not _searches_exactly(paths.values()):
        text = say(
            "Your steps follow the {other} update, and the task asks for {name}. The two agree "
            "only after exact searches.",
            other=other,
            name=name,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, _departure(own, _unexcused))
    elif _explains(best, LEAST_MISTAKEN if _often(best, _skips) else LEAST_UPDATED):
        blame_search(verdict, best)
        _require_every_step(verdict, trials, best, name)
        require_legible(verdict, paths)
    elif named := _mistake(own, family[name], mistakes):
        verdict.fault(trials, 0.0, *named, _departure(own, _unexcused))
    elif not _search_comes_first(verdict, own):
        if _count(own, Kind.RESET) == steps:
            text = say(
                "Your steps all follow the antigradient: no direction shows the {name} update.",
                name=name,
            )
        else:
            text = neighbour(paths.values()) or say(
                "Your steps leave the {name} update.", name=name
            )
        place = _departure(own, _unexcused) or _departure(own, lambda r: r.numbers(Kind.RESET))
        verdict.fault(trials, 0.0, WRONG_METHOD, *(_strays(own, _unexcused) or (text, place)))
    return verdict


def _strays(
    replays: Replays, wrong: Callable[[Replay], list[int]]
) -> tuple[Text, Place | None] | None:
    """A move off the line that was searched spoils the update, however right its formula."""
    places = {
        trial: place
        for trial, replay in replays.items()
        if (place := untried_move(trial, replay.path, min(wrong(replay), default=0)))
    }
    if 2 * len(places) <= len(replays):
        return None
    text = say("You try one point and ask for the next derivative at another.")
    return text, first_place(places, places.get)


def _aims_wrong(verdict: Verdict, replays: Replays, name: str, update: Update) -> bool:
    """A wrong update can point uphill, so that no step is ever made along its direction."""
    if not mostly_miss(list(replays)):
        return False
    paths = {trial: with_last_aim(trial, each.path) for trial, each in replays.items()}
    # No step follows that could test a fitted first matrix, and one would fit almost any aim.
    aims = {
        trial: Replay(path, replay_from(path, update, trial.eps))
        for trial, path in paths.items()
        if len(path) > 1
        and along(path.steps[0], path.gradients[0])
        # A search that is stuck on its line looks like a new one along the same line.
        and not along(path.steps[-1], path.steps[-2])
        and not _unexplained(Replay(path, replay_from(path.first(len(path) - 1), update)))
    }
    wrong = {
        t: aim for t, aim in aims.items() if _unexplained(aim) and aim.path is not replays[t].path
    }
    if found := len(wrong) >= CONFORMING * len(replays):
        text = say(
            "Your last search looks along a direction that the {name} update does not give.",
            name=name,
        )
        told = _strays(wrong, _unexplained) or (text, _departure(wrong, _unexplained))
        verdict.fault(replays, 0.0, DEPARTS, *told)
    return found


def _judge_single_steps(verdict: Verdict, trials: Sequence[Trial], replays: Replays) -> None:
    """No update shows. That is the search's doing, or the run has leapt to its answer."""
    paths = {trial: replay.path for trial, replay in replays.items()}
    leaps = [t for t, path in paths.items() if path.ends_within(t.eps)]
    if 2 * len(leaps) > len(paths):
        text = say("Your calls show one step to the minimiser, and no update.")
        place = first_place(leaps, lambda t: wrong_direction(t, paths[t], 1, -paths[t].gradients))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    else:
        require_legible(verdict, paths)
        if not verdict.notes:
            blame_search(verdict, replays)


def _best_of(family: Mapping[str, Update], name: str, own: Replays) -> tuple[str, Replays]:
    """Another update, if it explains the runs and the task's own does not."""
    if not (_explains(own, LEAST_UPDATED) and not _often(own, _unexplained)):
        for other in (each for each in family if each != name):
            replays = {trial: replay_of(trial, family[other]) for trial in own}
            fewer = 2 * _count(replays, Kind.UNEXPLAINED) < _count(own, Kind.UNEXPLAINED)
            if fewer and _explains(replays, LEAST_UPDATED):
                return other, replays
    return name, own


def _require_every_step(
    verdict: Verdict, trials: Sequence[Trial], replays: Replays, name: str
) -> None:
    faults: tuple[tuple[Callable[[Replay], list[int]], str, Text], ...] = (
        (_unexplained, DEPARTS, say("Some of your steps leave the {name} update.", name=name)),
        (
            _skips,
            "skipped-update",
            say("Your matrix stays as it was after steps whose update is safe."),
        ),
        (
            lambda replay: replay.needless_resets,
            "needless-restart",
            say(
                "You go back to the first direction more often than every n steps, where the "
                "updated matrix is positive definite."
            ),
        ),
    )
    for steps, code, text in faults:
        if _often(replays, steps):
            mark = (ALL_RUNS - _share(replays, steps)) / STRAY_RUNS
            verdict.fault(trials, mark, code, text, _departure(replays, steps))
            return
    if not verdict.notes and _often(replays, _free_resets) and suffers(list(replays)):
        text = say(
            "You reset the matrix every few steps. Unless the search is exact, that costs the "
            "superlinear rate."
        )
        place = _departure(replays, _free_resets)
        if missed := missed_minimum({trial: each.path for trial, each in replays.items()}):
            place = missed
            text = say(
                "Your search makes many trials, yet ends away from the minimum along its line. "
                "With a matrix that is reset every few steps, that costs the superlinear rate."
            )
        verdict.fault(trials, 1.0, "needless-restart", text, place)


def _mistake(own: Replays, update: Update, mistakes: Sequence[Mistake]) -> tuple[str, Text] | None:
    """After an exact search many formulas give the same next step, so one must beat them all."""

    def replayed(formula: Update, *, by_direction: bool = False) -> Replays:
        return {
            trial: Replay(each.path, replay_from(each.path, formula, by_direction=by_direction))
            for trial, each in own.items()
        }

    direction = say("Your update takes the direction for s, in place of the step that was made.")
    tried = [(each.code, each.text, replayed(each.formula)) for each in mistakes]
    tried.append(("wrong-update", direction, replayed(update, by_direction=True)))
    code, text, best = max(tried, key=lambda each: _count(each[2], Kind.UPDATED))
    rivals = [own, *(replays for *_, replays in tried if replays is not best)]
    alone = all(_count(each, Kind.UPDATED) < _count(best, Kind.UPDATED) for each in rivals)
    from_start = sum(map(_begins_right, best.values())) >= CONFORMING * len(best)
    return (code, text) if alone and from_start and _explains(best, LEAST_MISTAKEN) else None


def _search_comes_first(verdict: Verdict, replays: Replays) -> bool:
    """A poor search can hide a right update: it sets off a safeguard, or wrecks the run."""
    if _explains(replays, 0.0) and not _often(replays, _unexcused):
        return blame_search(verdict, replays)
    before = {
        trial: replay.path.first(min(_unexcused(replay), default=len(replay.path) + 1) - 1)
        for trial, replay in replays.items()
    }
    return mostly_miss(list(replays)) and rises(verdict, before)


def _begins_right(replay: Replay) -> bool:
    kinds = (step.kind for step in replay.steps if step.kind is not Kind.RESET)
    return next(kinds, None) is not Kind.UNEXPLAINED


def _unexplained(replay: Replay) -> list[int]:
    return replay.numbers(Kind.UNEXPLAINED)


def _skips(replay: Replay) -> list[int]:
    return replay.needless_skips


def _free_resets(replay: Replay) -> list[int]:
    return replay.free_resets


def _unexcused(replay: Replay) -> list[int]:
    """The first reset may be one of those every n steps, unless needless ones follow."""
    resets = replay.free_resets if replay.needless_resets else []
    return _unexplained(replay) + replay.needless_skips + resets


def _count(replays: Replays, kind: Kind) -> int:
    return sum(len(replay.numbers(kind)) for replay in replays.values())


def _often(replays: Replays, steps: Callable[[Replay], list[int]]) -> bool:
    return _share(replays, steps) > STRAY_RUNS


def _share(replays: Replays, steps: Callable[[Replay], list[int]]) -> float:
    return sum(bool(steps(replay)) for replay in replays.values()) / len(replays)


def _explains(replays: Replays, least: float) -> bool:
    updated = _count(replays, Kind.UPDATED)
    often = updated >= max(least * sum(len(replay.steps) for replay in replays.values()), 1)
    return often and updated >= CONFORMING * (updated + _count(replays, Kind.UNEXPLAINED))


def _departure(replays: Replays, wrong: Callable[[Replay], list[int]]) -> Place | None:
    def find(trial: Trial) -> Place | None:
        if not (numbers := wrong(replay := replays[trial])):
            return None
        step, taken = min(numbers), replay.path.steps
        due = [-replay.path.gradients[0], *(each.due for each in replay.steps)][:step]
        # The earlier steps were allowed, though some are no update: a reset or a reversal.
        due[:-1] = taken[: step - 1]
        if replay.path.gradients[step - 1] @ due[-1] > 0:
            due[-1] = -due[-1]
        return wrong_direction(trial, replay.path, step, np.array(due))

    return first_place(replays, find)


def _searches_exactly(paths: Iterable[Path]) -> bool:
    """The step that feeds a run's first update is judged apart as well, since exact antigradient
    steps before it would vouch for a search that is no longer in use."""
    early, feeding = [], []
    for path in paths:
        exact = slopes_left(path) <= EXACT_SLOPE
        early += list(exact[:FIRST_STEPS])
        turned = (k for k in range(1, exact.size) if not along(path.steps[k], path.gradients[k]))
        if (first := next(turned, None)) is not None:
            feeding.append(exact[first - 1])
    return bool(np.mean(early) >= CONFORMING and sum(feeding) >= EXACT_FEEDS * len(feeding))
