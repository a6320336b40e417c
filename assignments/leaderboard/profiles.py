"""Data profiles: the share of the problems that is solved against the budget spent."""

from collections.abc import Sequence
from typing import NamedTuple

from worker.report import Profile

# The plotting area, in the units of `leaderboard/profiles.html`.
WIDTH, HEIGHT = 200, 140


class Step(NamedTuple):
    spent: int
    share: float


class Line(NamedTuple):
    name: str
    style: str
    profiles: Sequence[Profile]


class Chart(NamedTuple):
    digits: int
    paths: list[tuple[Line, str, int]]
    """Each line with its SVG path, and how many problems it solves in the end."""


def steps_of(profile: Profile, problems: int) -> list[Step]:
    solved = {cost: count for count, cost in enumerate(profile.costs, start=1)}
    return [Step(cost, round(count / problems, 4)) for cost, count in solved.items()]


def charts_of(lines: Sequence[Line], budget: int, problems: int) -> list[Chart]:
    """One for each tolerance."""
    charts: dict[int, Chart] = {}
    for line in lines:
        for profile in line.profiles:
            moves = "".join(
                f"H{WIDTH * spent / budget:.1f}V{HEIGHT * (1 - share):.1f}"
                for spent, share in steps_of(profile, problems)
            )
            chart = charts.setdefault(profile.digits, Chart(profile.digits, []))
            chart.paths.append((line, f"M0 {HEIGHT}{moves}H{WIDTH}", len(profile.costs)))
    return list(charts.values())
