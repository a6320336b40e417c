"""How a search for one step went wrong, whatever its rule: it tried no step, or an endless one."""

from collections.abc import Sequence

from reference.checks.course import Course, explain
from reference.checks.interval.cost import FREE_REPEATS
from reference.checks.places import Place, shown
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.searches import first_lost
from reference.evidence.ray_trials import number_of, strays, tried
from reference.evidence.trial import Trial
from reference.text import say


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    explain(verdict, trials, lambda trial: _diverges(trial) or _never_moves(trial))
    return verdict


def _diverges(trial: Trial) -> Course | None:
    lost = first_lost(trial)
    if lost is None:
        return None
    detail = say("your code asks for {point}.", point=shown(trial.log.calls[lost].point))
    place = Place(trial, number_of(trial, lost), detail, (lost,))
    return Course("diverges", say("Your trial step becomes infinite or NaN."), place)


def _never_moves(trial: Trial) -> Course | None:
    if tried(trial, "f", "grad") or strays(trial):
        return None
    start = shown(trial.case.problem.x)
    detail = say("all {count} calls are at {point}.", count=len(trial.log), point=start)
    place = Place(trial, 1, detail, (len(trial.log) - 1,))
    # A loop that keeps asking at x is why its answer is wrong, or the same in every case.
    rank = Rank.CAUSE if len(trial.log.to("f")) > FREE_REPEATS else Rank.COURSE
    return Course("never-moves", say("Your run never leaves its first point."), place, rank)
