"""What following a run gives, and the search among the ways in which it may have been written."""

import heapq
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Generic, Literal, NamedTuple, Protocol, TypeVar

from reference.evidence.direct.points import Point

# An honest run takes about one state for each point. This ends a search that only multiplies.
STATES_PER_POINT = 30
# What a point that is read is worth against a doubt, in choosing the way to go on with. It keeps
# the search on a way that works, however many of a textbook's variants that takes.
PROGRESS = 0.1
# Points. Once a way has read the whole log, only ways this near its end can add another ending.
LAST_STRETCH = 40


@dataclass(frozen=True)
class Due:
    """What the method evaluates next, where the log has another point or none."""

    index: int
    """Of that other point, among the run's `Points`."""
    wanted: Point | None
    doubt: float
    """How much had to be assumed to get here, in points that it must explain to be believed."""


class Poor(NamedTuple):
    """A reflection that is no better than the second worst vertex."""

    reflected: int
    worst: int
    case: Literal["between", "contracts", "shrinks"]
    """It beats the worst vertex. Or it does not, and this is what the run does next."""


D = TypeVar("D", bound=Due)
D_co = TypeVar("D_co", bound=Due, covariant=True)


@dataclass(frozen=True)
class Reading(Generic[D_co]):
    due: D_co | None
    """Where the reading ends; None if it gets past all the points that are judged."""
    departs: bool
    moves: int
    """The steps, iterations or explorations that were followed."""
    opening: int
    """The points before the first of them."""
    left: float | None = None
    """What the usual stopping test compares with eps, at the end."""
    settled: bool = False
    """Whether one of the accepted stopping tests holds at the end."""
    tied: bool = False
    """Whether it holds because points that lie far apart happen to have one value."""
    stalled: bool = False
    """Whether it holds after so many right iterations that a miss is the method's own."""
    holds: bool = False
    """Whether the answer is one of the points of which that test speaks."""
    offers: tuple[Point, ...] = ()
    """Points that the run leads to and may return without a call."""
    spare: tuple[int, ...] = ()
    """Points that no step needs."""
    poor: tuple[Poor, ...] = ()
    own_steps: bool = False
    """Whether the axes have steps of different lengths."""
    searches: bool = False
    """Whether the steps are line searches, which take many points each."""


class State(Protocol):
    @property
    def index(self) -> int: ...
    @property
    def doubt(self) -> float: ...
    @property
    def key(self) -> Hashable: ...


S = TypeVar("S", bound=State)


def follow(
    starts: Iterable[S], moves: Callable[[S], Iterable[S | D]], goal: int, *, to_the_end: bool
) -> tuple[S | None, list[D]]:
    """The likeliest state that has read `goal` points, and otherwise where the ways end. With
    `to_the_end` the goal is the whole log, and every way is followed until it ends."""
    order = count()
    heap = [(state.doubt, next(order), state) for state in starts]
    seen: set[Hashable] = set()
    ends: list[D] = []
    arrived = False
    while heap and len(seen) < STATES_PER_POINT * (goal + 1):
        state = heapq.heappop(heap)[-1]
        if state.index >= goal and not to_the_end:
            return state, []
        if state.key in seen or (arrived and state.index < goal - LAST_STRETCH):
            continue
        seen.add(state.key)
        for each in moves(state):
            if isinstance(each, Due):
                ends.append(each)
                arrived |= each.index >= goal
            else:
                heapq.heappush(heap, (each.doubt - PROGRESS * each.index, next(order), each))
    return None, ends


def likeliest(ends: list[D], goal: int) -> list[D]:
    """Those that get to the goal, or else the one that explains the most with the least."""
    arrived = sorted((end for end in ends if end.index >= goal), key=lambda end: end.doubt)
    return arrived or [max(ends, key=lambda end: (end.index - end.doubt, -end.doubt))]
