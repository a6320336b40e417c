"""A known point that the code tries again at one branch of the method, every time. Such calls are
too few for the allowance on repeats, and the points around them are the method's."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reference.checks.direct.following import Method, is_habit
from reference.checks.direct.showing import apart
from reference.checks.places import Place
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Verdict
from reference.evidence.direct.pattern import on_axis
from reference.evidence.direct.points import along, offset, points_of
from reference.evidence.trial import Trial
from reference.text import Text, say


class Occasion(NamedTuple):
    trial: Trial
    index: int  # type: ignore[assignment]
    known: int
    """The point that may be asked for again after the one at `index`."""

    @property
    def taken(self) -> bool:
        return points_of(self.trial).asked_after(self.index) == self.known


def _always(occasions: list[Occasion]) -> bool:
    return is_habit(sum(each.taken for each in occasions), len(occasions))


def _never(occasions: list[Occasion]) -> bool:
    return is_habit(sum(not each.taken for each in occasions), len(occasions))


def _charged(trials: Sequence[Trial], occasions: list[Occasion], text: Text) -> Verdict:
    taken = (each for each in occasions if each.taken)
    trial, index, known = min(taken, key=lambda each: each.trial.case.hidden)
    points, verdict = points_of(trial), Verdict()
    point, again = apart(points.at[index], points.at[known])
    detail = say("after {point} your code asks again for {known}.", point=point, known=again)
    place = Place(trial, points.step(index), detail, (points.calls[index] + 1,))
    verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place)
    return verdict


def worst_vertex(trials: Sequence[Trial], *, method: Method) -> Verdict:
    """Code that calls f to compare with the worst vertex does so after either kind of poor
    reflection, and is left to the allowance."""
    readings = method.read(trials)
    if any(reading.departs for reading in readings.values()):
        return Verdict()

    def occasions(*cases: str) -> list[Occasion]:
        poor = ((trial, each) for trial, reading in readings.items() for each in reading.poor)
        return [Occasion(t, each.reflected, each.worst) for t, each in poor if each.case in cases]

    between, shrinks = occasions("between"), occasions("shrinks")
    if _always(between) and _never(occasions("contracts", "shrinks")):
        text = say(
            "After a reflection that beats only the worst vertex, your code evaluates that vertex "
            "again where the method evaluates a contraction."
        )
        return _charged(trials, between, text)
    if _always(shrinks) and _never(between):
        text = say(
            "After a reflection that beats no vertex, your code evaluates the worst vertex again "
            "and no contraction."
        )
        return _charged(trials, shrinks, text)
    return Verdict()


def third_trial(trials: Sequence[Trial]) -> Verdict:
    occasions = [each for trial in trials for each in _both_failed(trial)]
    if not _always(occasions):
        return Verdict()
    text = say("After two trials on an axis have failed, your code makes the first one again.")
    return _charged(trials, occasions, text)


def _both_failed(trial: Trial) -> Iterator[Occasion]:
    points = points_of(trial)
    for k in range(1, points.judged):
        first, second = points.at[k - 1 : k + 1]
        if not on_axis(first, second, 4 * points.same):
            continue
        centre = points.find(along(first, offset(first, second), 0.5), 4 * points.same)
        if centre is not None and points.values[centre] < min(points.values[k - 1 : k + 1]):
            yield Occasion(trial, k, k - 1)
