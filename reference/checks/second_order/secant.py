"""Quasi-Newton methods: an update is replayed over the iterates and must predict the steps."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from reference.checks.conjugate.searches import require_legible, starts_uphill
from reference.checks.course import Course
from reference.checks.descent.departures import wrong_direction
from reference.checks.descent.directions import CONFORMING, require_calls
from reference.checks.descent.neighbours import NAMING_STEPS, SHARE
from reference.checks.places import Place, first_place
from reference.checks.second_order.searches import climbing, points, retelling
from reference.checks.second_order.secant_replays import (
    LEAST_MISTAKEN,
    STRAY_RUNS,
    Replays,
    count_of,
    departure,
    explains,
    free_resets,
    known_mistake,
    lost_after_cuts,
    often,
    share_with,
    skips,
    unexcused,
    unexplained,
)
from reference.checks.second_order.secant_search import (
    blame_search,
    missed_minimum,
    mostly_miss,
    passes_over,
    rank_of_delay,
    require_the_minimum,
    rises,
    suffers,
)
from reference.checks.second_order.trial_steps import FEWEST_RUNS, PARTLY
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Rank, Verdict
from reference.evidence.iterates.legible import with_last_aim
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.quasi_newton.replays import Replay, replay_of, replay_on_rays
from reference.evidence.quasi_newton.updates import Kind, along, replay_from
from reference.evidence.trial import Trial
from reference.methods.quasi_newton import Update
from reference.task import Mistake
from reference.text import Text, say

# Resets every n steps leave over half of the steps to the update.
LEAST_UPDATED = 0.3
# A search to 1% leaves at most 0.01 of the slope. Only the first steps count, since near the
# minimum the full step is almost exact by itself.
EXACT_SLOPE, FIRST_STEPS = 0.01, 4
# An exact search never misses on its first step; an interpolating Wolfe search hits about half.
EXACT_FEEDS = 0.9
# A fault in this share of the runs is in all that are long enough to show it.
ALL_RUNS = 0.62


def updates(
    trials: Sequence[Trial], *, name: str, family: Mapping[str, Update], mistakes: Sequence[Mistake]
) -> Verdict:
    """The steps must follow `family[name]`, or after exact searches any update of the family."""
    verdict = Verdict()
    if not require_calls(verdict, trials, "grad"):
        return verdict
    verdict = _replayed(trials, name, family, mistakes)
    retelling.retell(verdict, _on_rays(verdict, name, family[name]))
    notes = list(verdict.notes)
    if points.come_first(verdict, trials).notes == notes:
        retelling.secant_searches(verdict, trials, family[name])
    return verdict


def _on_rays(verdict: Verdict, name: str, update: Update) -> Course | None:
    """Where the trials of a search on the slope were read as steps, since the rays had left the
    update. Steps that go back and forth on one line give that reading away."""
    if not verdict.notes or not (told := verdict.notes[0].place):
        return None
    path, rays = replay_of(told.trial, update).path, replay_on_rays(told.trial, update)
    steps = path.steps[:FIRST_STEPS]
    if np.array_equal(path.points, rays.path.points) or not any(
        along(a, b) and a @ b < 0 for a, b in pairwise(steps)
    ):
        return None
    runs = {trial: replay_on_rays(trial, update) for trial in verdict.notes[0].trials}
    place = departure(runs, unexcused)
    leaves = Course(DEPARTS, _leaves(name), place, Rank.CAUSE) if place else None
    return _rises_before(runs) or leaves


def _leaves(name: str) -> Text:
    return say(
        "Your directions are not those that the {name} update gives from your own steps "
        "and gradients.",
        name=name,
    )


def _replayed(
    trials: Sequence[Trial], name: str, family: Mapping[str, Update], mistakes: Sequence[Mistake]
) -> Verdict:
    verdict = Verdict()
    own = {t: replay for t in trials if len((replay := replay_of(t, family[name])).path)}
    paths = {trial: replay.path for trial, replay in own.items()}
    if not own or starts_uphill(verdict, paths):
        return verdict
    steps = sum(len(replay.steps) for replay in own.values())
    share = count_of(own, Kind.UPDATED) / max(steps, 1)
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
        verdict.fault(trials, 0.0, WRONG_METHOD, text, departure(own, unexcused))
    elif _mostly_follows(best):
        blame_search(verdict, best)
        _require_every_step(verdict, trials, best, name)
        require_legible(verdict, paths)
        if not verdict.notes:
            require_the_minimum(verdict, best)
        if not verdict.notes and name != "SR1":
            climbing.refuse_uphill_searches(verdict, paths)
    elif named := known_mistake(own, family[name], mistakes):
        verdict.fault(trials, 0.0, *named, departure(own, unexcused))
    elif not (_starts_level(verdict, trials, paths) or _search_comes_first(verdict, own)):
        place = departure(own, unexcused)
        if count_of(own, Kind.RESET) == steps:
            text = say(
                "Your steps all follow the antigradient: no direction shows the {name} update.",
                name=name,
            )
        elif _begin_with_resets(own):
            # With so many of them, no safeguard or schedule accounts for the first.
            place = departure(own, lambda r: unexcused(r) + r.numbers(Kind.RESET))
            text = say(
                "Most of your steps follow the antigradient, where the {name} update gives "
                "another direction.",
                name=name,
            )
        else:
            text = _leaves(name)
        place = place or departure(own, lambda r: r.numbers(Kind.RESET))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    return verdict


def _begin_with_resets(replays: Replays) -> bool:
    kinds = [step.kind for each in replays.values() for step in each.steps[:NAMING_STEPS]]
    return kinds.count(Kind.RESET) >= SHARE * len(kinds)


def _mostly_follows(replays: Replays) -> bool:
    if lost_after_cuts(replays) and not often(replays, unexplained):
        return True
    return explains(replays, LEAST_MISTAKEN if often(replays, skips) else LEAST_UPDATED)


def _starts_level(verdict: Verdict, trials: Sequence[Trial], paths: Mapping[Trial, Path]) -> bool:
    """A first direction that is neither the antigradient nor downhill has no definite matrix."""

    def find(trial: Trial) -> Place | None:
        path = paths[trial]
        if path.slopes[0] < 0 or along(path.steps[0], path.gradients[0]):
            return None
        return wrong_direction(trial, path, 1, -path.gradients[:-1])

    if place := first_place(paths, find):
        text = say("Your first step does not point downhill, as the method's steps do.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    return bool(place)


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
        and not unexplained(Replay(path, replay_from(path.first(len(path) - 1), update)))
    }
    wrong = {
        t: aim for t, aim in aims.items() if unexplained(aim) and aim.path is not replays[t].path
    }
    if found := len(wrong) >= CONFORMING * len(replays):
        text = say(
            "Your last search looks along a direction that the {name} update does not give.",
            name=name,
        )
        verdict.fault(replays, 0.0, DEPARTS, text, departure(wrong, unexplained))
        retelling.retell(verdict, _rises_before(wrong))
    return found


def _rises_before(replays: Replays) -> Course | None:
    """An update may be right, and be fed with another step than the one that was made."""
    earlier = Verdict()
    before = {t: r.path.first(min(unexcused(r)) - 1) for t, r in replays.items() if unexcused(r)}
    if not before or not rises(earlier, before):
        return None
    note = earlier.notes[0]
    return Course(note.code, note.text, note.place, note.rank) if note.place else None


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
    if not (explains(own, LEAST_UPDATED) and not often(own, unexplained)):
        for other in (each for each in family if each != name):
            replays = {trial: replay_of(trial, family[other]) for trial in own}
            fewer = 2 * count_of(replays, Kind.UNEXPLAINED) < count_of(own, Kind.UNEXPLAINED)
            if fewer and explains(replays, LEAST_UPDATED):
                return other, replays
    return name, own


def _require_every_step(
    verdict: Verdict, trials: Sequence[Trial], replays: Replays, name: str
) -> None:
    faults: tuple[tuple[Callable[[Replay], list[int]], str, Text], ...] = (
        (unexplained, DEPARTS, say("Some of your steps leave the {name} update.", name=name)),
        (
            skips,
            "skipped-update",
            say("Your matrix stays as it was after steps whose update is safe."),
        ),
        (
            lambda replay: replay.needless_resets,
            "needless-restart",
            say(
                "Your direction is that of the first matrix again, more often than every n steps. "
                "The method's update gives a positive definite matrix there, and another "
                "direction."
            ),
        ),
    )
    for steps, code, text in faults:
        if often(replays, steps):
            mark = (ALL_RUNS - share_with(replays, steps)) / STRAY_RUNS
            verdict.fault(trials, mark, code, text, departure(replays, steps))
            return
    if not verdict.notes and sum(map(bool, map(skips, replays.values()))) >= FEWEST_RUNS:
        # No first matrix makes an update look skipped, so a few runs are proof.
        verdict.fault(trials, PARTLY, *faults[1][1:], departure(replays, skips))
    # SR1 may be indefinite after such a step, and safeguards differ.
    if not verdict.notes and name != "SR1" and (lost := lost_after_cuts(replays)):
        text = say(
            "After a step that your search has shortened, your next direction leaves the {name} "
            "update.",
            name=name,
        )
        verdict.fault(trials, PARTLY, DEPARTS, text, departure(lost, unexplained))
    if not verdict.notes and often(replays, free_resets) and suffers(list(replays)):
        text = say(
            "Your steps end away from the minimum along their lines, and every few steps the "
            "direction is that of the first matrix again. Such a run is not superlinear."
        )
        place = departure(replays, free_resets)
        if missed := missed_minimum({trial: each.path for trial, each in replays.items()}):
            place = missed
            text = say(
                "Your search makes several trials, yet ends away from the minimum along its line. "
                "With a matrix that is reset every few steps, that costs the superlinear rate."
            )
        verdict.fault(trials, 1.0, "needless-restart", text, place, rank_of_delay(trials))
        retelling.retell(verdict, _leaves_before_resets(replays, name))


def _leaves_before_resets(replays: Replays, name: str) -> Course | None:
    """A wrong update sets off a safeguard, whose resets look like those on a schedule."""
    early = {
        trial: each
        for trial, each in replays.items()
        if along(each.path.steps[0], each.path.gradients[0])
        and min(unexplained(each), default=np.inf) < min(each.numbers(Kind.RESET), default=0)
    }
    place = departure(early, unexplained) if len(early) >= FEWEST_RUNS else None
    return Course(DEPARTS, _leaves(name), place, Rank.CAUSE) if place else None


def _search_comes_first(verdict: Verdict, replays: Replays) -> bool:
    """A poor search can hide a right update: it sets off a safeguard, or wrecks the run."""
    if explains(replays, 0.0) and not often(replays, unexcused):
        return blame_search(verdict, replays)
    before = {
        trial: replay.path.first(min(unexcused(replay), default=len(replay.path) + 1) - 1)
        for trial, replay in replays.items()
    }
    if not mostly_miss(list(replays)):
        return False
    return passes_over(verdict, before) or rises(verdict, before)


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
