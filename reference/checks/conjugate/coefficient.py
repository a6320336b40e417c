"""Conjugate gradients on any smooth function: the coefficient β, the restarts and the search."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reference.checks.conjugate.searches import require_legible, starts_uphill
from reference.checks.descent.departures import (
    EARLY,
    first_departure,
    off_the_minimum,
    pooled,
    wrong_direction,
)
from reference.checks.descent.directions import CONFORMING, require_calls
from reference.checks.descent.neighbours import neighbour
from reference.checks.gradient.line_search import LOOSE, MANY_MISS, require_every_minimum
from reference.checks.gradient.strays import antigradient, tell_of_strays
from reference.checks.gradient.trial_points import looks_elsewhere
from reference.checks.places import Place, first_place, rows_to, told_apart
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.legible import legible, off_schedule
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.iterates.turns import Turn, turns_of
from reference.evidence.quasi_newton.updates import along
from reference.evidence.trial import Trial
from reference.methods.krylov import Beta
from reference.task import Mistake
from reference.text import Text, say

# Powell's test after a Wolfe search can restart at two steps of three.
LEAST_CONJUGATE = 0.15
# Twice the slope that the statement lets a Wolfe search leave.
SEARCH_SLOPE = 0.2
# That slope itself, with some to spare.
WOLFE_SLOPE = 0.12
# After a step that changes the slope by less, the next ray cannot be told from this one.
IDLE = 1e-4
# The share of steps that may be unexplained, or needless restarts. Honest runs have none.
STRAY = 0.08
PARTLY = 0.5

_FACTORS: tuple[tuple[Callable[[Turn], float], Text], ...] = (
    (
        lambda turn: -1.0,
        say("Your direction mixes the antigradient and the last direction with opposite signs."),
    ),
    (
        lambda turn: turn.alpha,
        say(
            "Your directions are those in which β multiplies the last step, not the last direction."
        ),
    ),
    (
        lambda turn: float(1 / np.linalg.norm(turn.direction)),
        say(
            "Your directions are those in which β multiplies the last direction after it has been "
            "normalised."
        ),
    ),
)


@dataclass(frozen=True)
class _Runs:
    paths: Mapping[Trial, Path]
    turns: Mapping[Trial, Sequence[Turn]]
    formulas: Mapping[str, Beta]

    def fits(self, turn: Turn) -> set[str]:
        return {form for form, beta in self.formulas.items() if turn.follows(beta)}

    @property
    def have_a_beta(self) -> bool:
        """In the plane any step has one, so all the runs together decide."""
        betas = [turn.beta for each in self.turns.values() for turn in each if not turn.restarts]
        return bool(np.isnan(betas).sum() <= STRAY * len(betas))

    def where(self, wrong: Callable[[Trial, Turn], bool]) -> Place | None:
        """The first wrong turn, beside the formula that its run comes nearest to."""

        def find(trial: Trial) -> Place | None:
            turn = next((each for each in self.turns[trial] if wrong(trial, each)), None)
            return turn and self._at(trial, turn)

        return first_place(self.turns, find)

    def _at(self, trial: Trial, turn: Turn) -> Place:
        path, turns = self.paths[trial], self.turns[trial][: turn.step - 1]
        due = np.array([[beta(t.new, t.old) for beta in self.formulas.values()] for t in turns])
        if np.isnan(turn.beta) or not (turn.restarts or self.have_a_beta):
            nearest = max(self.formulas.values(), key=lambda b: sum(t.follows(b) for t in turns))
            directions = [-t.new if t.restarts else t.by(nearest) for t in turns]
            predicted = np.array([-path.gradients[0], *directions])
            return wrong_direction(trial, path, turn.step, predicted)
        own, *right = told_apart(turn.beta, *due[-1])
        detail = say(
            "the direction is made with β = {own}, where the method has {right}.",
            own=own,
            right=" / ".join(dict.fromkeys(right)),
        )
        rows = rows_to(turn.step, [None, *(t.beta for t in turns)], [None, *due])
        calls = call_at(trial, path.points[turn.step])
        return Place(trial, turn.step, detail, calls, say("Coefficient β"), rows)


def by_coefficient(
    trials: Sequence[Trial],
    *,
    formulas: Mapping[str, Beta],
    forms: frozenset[str],
    mistakes: Sequence[Mistake],
) -> Verdict:
    """Each direction is −g + β·d with β by one of the `formulas`, or a restart."""
    return tell_of_strays(_judge(trials, formulas, forms, mistakes), trials, antigradient)


def _judge(
    trials: Sequence[Trial],
    formulas: Mapping[str, Beta],
    forms: frozenset[str],
    mistakes: Sequence[Mistake],
) -> Verdict:
    verdict = Verdict()
    paths = {trial: path for trial in trials if len(path := _readable(path_of(trial)))}
    if not require_calls(verdict, trials, "grad") or not paths or starts_uphill(verdict, paths):
        return verdict
    if looks_elsewhere(verdict, trials):
        return verdict
    runs = _Runs(paths, {trial: turns_of(path) for trial, path in paths.items()}, formulas)
    every = [turn for each in runs.turns.values() for turn in each]
    turned = [turn for turn in every if not turn.restarts]
    right = sum(bool(runs.fits(turn)) for turn in turned)
    label = say("Share of steps along conjugate directions")
    share = right / max(len(every), 1)
    verdict.measure("direction", label, dict.fromkeys(trials, share), theory=1.0)
    if _starts_elsewhere(verdict, trials, paths):
        return verdict
    loose = _loose_search(paths)
    if right < CONFORMING * len(turned):
        _name_the_formula(verdict, trials, runs, mistakes)
    elif share >= LEAST_CONJUGATE or (loose and _restarts_follow_from_search(runs, right)):
        _require_form(verdict, trials, runs, forms)
        if loose:
            mark = LOOSE if share >= LEAST_CONJUGATE else 0.0
            verdict.fault(trials, mark, "loose-search", MANY_MISS, loose)
        _require_every_step(verdict, trials, runs)
        require_legible(verdict, paths)
        if not verdict.notes:
            require_every_minimum(verdict, paths, far=WOLFE_SLOPE, conjugate=True)
    elif loose and all(turn.skew or turn.unsafe for turn in every if turn.step == 2):
        text = say(
            "Your steps end far from the minimum along their line. After such steps nearly all "
            "your directions are the antigradient."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, loose)
    elif every:
        text = neighbour(paths.values()) or say(
            "Nearly all your directions are the bare antigradient, with no part of the last "
            "direction."
        )
        place = runs.where(lambda _, turn: turn.restarts and not turn.unsafe)
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    return verdict


def _readable(path: Path) -> Path:
    path = legible(path)
    idle = np.abs(slopes_left(path) - 1) <= IDLE
    return path.first(int(np.argmax(idle)) + 1) if idle.any() else path


def _starts_elsewhere(
    verdict: Verdict, trials: Sequence[Trial], paths: Mapping[Trial, Path]
) -> bool:
    """This also catches a run that leaps to an answer that it knows."""
    aside = [trial for trial, p in paths.items() if not along(p.steps[0], p.gradients[0])]
    if 2 * len(aside) <= len(paths):
        return False
    text = neighbour(paths.values()) or say("Your first step does not follow the antigradient.")
    place = first_place(aside, lambda t: wrong_direction(t, paths[t], 1, -paths[t].gradients[:-1]))
    verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    return True


def _loose_search(paths: Mapping[Trial, Path]) -> Place | None:
    near = {trial: slopes_left(path) <= SEARCH_SLOPE for trial, path in paths.items()}
    if pooled(near) >= CONFORMING:
        return None
    return first_departure(near, lambda trial, step: off_the_minimum(trial, paths[trial], step))


def _restarts_follow_from_search(runs: _Runs, right: int) -> bool:
    """A poor search sets off the tests for a restart. That on orthogonality would also excuse
    nearly all of gradient descent, so it counts only for code that has shown a right β."""
    needless = _needless_restarts(runs, lambda turn: turn.unsafe or (right > 0 and turn.skew))
    return sum(map(len, needless.values())) <= STRAY * sum(map(len, runs.turns.values()))


def _needless_restarts(runs: _Runs, excused: Callable[[Turn], bool]) -> dict[Trial, list[int]]:
    return {
        trial: off_schedule(
            (turn.step for turn in turns if turn.restarts and not excused(turn)),
            runs.paths[trial].problem.minimiser.size,
        )
        for trial, turns in runs.turns.items()
    }


def _require_every_step(verdict: Verdict, trials: Sequence[Trial], runs: _Runs) -> None:
    def strays(_: Trial, turn: Turn) -> bool:
        return not (turn.restarts or runs.fits(turn))

    most = STRAY * sum(map(len, runs.turns.values()))
    needless = _needless_restarts(runs, lambda t: t.unsafe or t.skew or bool(runs.fits(t)))
    if sum(strays(trial, turn) for trial, each in runs.turns.items() for turn in each) > most:
        text = say("Some of your directions follow neither formula for β.")
        verdict.fault(trials, PARTLY, DEPARTS, text, runs.where(strays))
    elif sum(map(len, needless.values())) > most:
        text = say(
            "Your direction is the bare antigradient more often than every n steps, where the "
            "method's has a part of the last direction and needs no restart."
        )
        place = runs.where(lambda trial, turn: turn.step in needless[trial])
        verdict.fault(trials, PARTLY, "needless-restart", text, place)


def _name_the_formula(
    verdict: Verdict, trials: Sequence[Trial], runs: _Runs, mistakes: Sequence[Mistake]
) -> None:
    turned = [turn for each in runs.turns.values() for turn in each if not turn.restarts]
    place = runs.where(lambda _, turn: not (turn.restarts or runs.fits(turn)))
    known = [(each.code, each.text, [t.follows(each.formula) for t in turned]) for each in mistakes]
    known += [
        ("wrong-beta", text, [turn.follows(beta, factor(turn)) for turn in turned])
        for factor, text in _FACTORS
        for beta in runs.formulas.values()
    ]
    for code, text, following in known:
        if np.mean(following) >= CONFORMING:
            verdict.fault(trials, 0.0, code, text, place)
            return
    if (loose := _loose_search(runs.paths)) and loose.step == 1:
        # That step comes before any β, and after it a right β may be misread.
        text, place = MANY_MISS, loose
    elif missed := _miss_before(runs, place):
        text = say(
            "Before any β departs from the formulas, one of your steps ends far from the minimum "
            "along its direction."
        )
        place = missed
    elif runs.have_a_beta:
        text = say("The weight of the last direction in your new one fits neither formula for β.")
    else:
        text = say("Your directions leave those of Polak–Ribière and Fletcher–Reeves.")
    verdict.fault(trials, 0.0, WRONG_METHOD, text, place)


def _miss_before(runs: _Runs, wrong: Place | None) -> Place | None:
    """A search that breaks down later in a run leaves steps from which a right β is misread."""
    if not (wrong and wrong.step and wrong.step > EARLY):
        return None
    before = {wrong.trial: runs.paths[wrong.trial].first(wrong.step - 1)}
    near = {trial: slopes_left(path) <= SEARCH_SLOPE for trial, path in before.items()}
    return first_departure(near, lambda trial, step: off_the_minimum(trial, before[trial], step))


def _require_form(
    verdict: Verdict, trials: Sequence[Trial], runs: _Runs, forms: frozenset[str]
) -> None:
    """The formulas often agree, so only the steps that fit one of them decide."""
    turned = (turn for each in runs.turns.values() for turn in each if not turn.restarts)
    accepted = [bool(fit & forms) for turn in turned if len(fit := runs.fits(turn)) == 1]
    if 2 * sum(accepted) < len(accepted):
        text = say(
            "Your β follows one of the two formulas, and this assignment asks for the other."
        )
        asked = _Runs(runs.paths, runs.turns, {form: runs.formulas[form] for form in forms})
        place = asked.where(lambda _, turn: not (turn.restarts or asked.fits(turn)))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
