"""Places in a run that is followed point by point."""

from collections.abc import Sequence

from reference.checks.places import MOST_ROWS, Place, Row, told_apart
from reference.evidence.direct.points import Point, as_point, points_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# Calls at known points that a sentence lists. More of them are a habit, such as sorting by f.
MOST_TOLD = 3


def apart(*points: Point) -> list[str]:
    """With enough digits to tell them apart. A point on an interval is a bare number."""
    return told_apart(*(point[0] if len(point) == 1 else point for point in points))


def joined(first: Text, *rest: Text | None) -> Text:
    for text in filter(None, rest):
        first = say("{problem} {advice}", problem=first, advice=text)
    return first


def last_repeats(trial: Trial) -> list[Point]:
    """The known points that the run asks for after its last new one, if they are few."""
    points = points_of(trial)
    calls = trial.log.calls[points.calls[-1] + 1 : points.run_away]
    again = list(dict.fromkeys(as_point(call.point) for call in calls))
    return again if len(again) <= MOST_TOLD else []


def asks_again(trial: Trial) -> Text | None:
    if not (again := last_repeats(trial)):
        return None
    return say("Its last calls ask again for {known}.", known=", ".join(apart(*again)))


def at_point(trial: Trial, index: int, detail: Text) -> Place:
    points = points_of(trial)
    return Place(trial, points.step(index) or None, detail, (points.calls[index],))


def at_end(trial: Trial, detail: Text) -> Place:
    """With no line: that of the last call is not where a run stops or returns."""
    points = points_of(trial)
    return Place(trial, points.step(len(points)) - 1 or None, detail)


def beside(
    trial: Trial, index: int, own: Point, wanted: Point | None, detail: Text, calls: Sequence[int]
) -> Place:
    """The points before `index` are the method's too."""
    points = points_of(trial)
    step = points.step(index)
    before = [(points.step(k), points.at[k]) for k in range(max(index - MOST_ROWS + 1, 0), index)]
    rows = [Row(number, x, x) for number, x in before if 0 < number < step]
    table = (*rows, Row(step, own, wanted or ())) if step else ()
    return Place(trial, step or None, detail, tuple(calls), say("Point"), table)
