"""One way through a program: which tests are assumed to hold, and what is met on the way."""

import ast
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field

from worker.similarity.symbolic.symbols import INFINITY, SIZE, operate, spelt, unknown, whole

# How often a test is followed both ways. The second time shows what a loop carries over.
MOST_FORKS = 2
# Whole numbers up to this are indices and states, and their tests are settled. Larger ones count
# iterations, and their tests are left open as those of symbols are.
FEW = 4
# Every respelling of a formula brings these in or takes them out.
_PLAIN = (0, 0.5, 1, 2)
_NEGATIONS = {"NotEq": "Eq", "GtE": "Lt", "LtE": "Gt"}

Node = ast.expr | ast.stmt | ast.arg
Site = tuple[str, Node, Hashable]
"""A file, a node, and the call that led there: a helper counts as if written out at each call."""
NOWHERE: Site = ("", ast.Pass(), None)


class End(Exception):
    """The way goes no further."""


class Raised(End):
    """Unless the program catches it."""


@dataclass
class Leg:
    """From one open test to the next."""

    met: list[tuple[Site, str, str]] = field(default_factory=list)
    """Each choice with its kind."""
    fork: Site | None = None


class Trail:
    def __init__(self, turns: tuple[bool, ...], steps: int, forks: Counter[Site]) -> None:
        """Past `turns` it takes first outcomes, up to a test that has had its `forks`."""
        self.steps = steps
        self.site = self.last_return = NOWHERE
        self.legs = [Leg()]
        """Since the last of `turns`: the rest was met on a shorter way."""
        self.in_while = False
        """Whether a loop's condition is being read."""
        self.callers: dict[ast.arguments, Hashable] = {}
        """Of the functions that are being read."""
        self.left: list[object] = []
        """What the latest function left in its parameters."""
        self._asked: set[complex] = set()
        self._latest_test = ""
        self._turns = turns
        self._forks = forks.copy()
        self._assumed: dict[str, bool] = {}
        self._first_tests: dict[Site, str] = {}
        self._fresh = not turns

    def step(self, count: int = 1) -> None:
        self.steps -= count
        if self.steps < 0:
            raise End

    def note(self, kind: str, choice: str = "") -> None:
        if self._fresh:
            self.legs[-1].met.append((self.site, kind, choice))

    def note_formula(self, value: complex) -> complex:
        """Up to a constant factor."""
        if self._fresh and value.imag:
            self.note("formula", f"{value.real / value.imag:.6g}")
        return value

    def note_constant(self, value: complex) -> complex:
        """Up to its reciprocal: 0.05 is 20."""
        if self._fresh and (size := abs(value.real)) not in _PLAIN:
            self.note("constant", f"{max(size, 1 / size):.8g}")
        return value

    def ask(self, *call: complex) -> complex:
        """The value of a function that the task gives."""
        value = unknown("oracle", *call)
        if self._fresh:
            # With the latest test, which shows a call that is made before it is needed.
            self.note("call", f"{self._latest_test} {spelt(value)}")
            if value in self._asked:
                self.note("again", spelt(value))
        self._asked.add(value)
        return value

    def turn(self, test: str) -> bool:
        """Whether this way takes the second outcome of a test."""
        if test in self._assumed:
            return self._assumed[test]
        if self._fresh:
            self.legs[-1].fork = self.site
            self._forks[self.site] += 1
            if self._forks[self.site] > MOST_FORKS:
                raise End
            self.legs.append(Leg())
            self._assumed[test] = False
        else:
            self._assumed[test] = self._turns[len(self._assumed)]
            self._fresh = len(self._assumed) == len(self._turns)
        return self._assumed[test]

    def holds(self, relation: str, left: complex, right: complex) -> bool:
        """A test, its mirror image and its negation are one test, with outcomes in one order."""
        if relation in _NEGATIONS:
            return not self.holds(_NEGATIONS[relation], left, right)
        gap = operate("Sub", *((left, right) if relation == "Gt" else (right, left)))
        if self.in_while and abs(gap.imag) == SIZE.imag:  # One turn, as `range` gives.
            gap = operate("Add", gap, (1 - SIZE) * (gap.imag / SIZE.imag))
            return not gap if relation == "Eq" else gap.real > 0
        first = not gap if relation == "Eq" else gap.real > 0
        counts = whole(left) is not None and whole(right) is not None
        if not gap or (counts and max(abs(left), abs(right)) <= FEW):
            return first
        # Infinity, 0 or -1 for "none yet" does what None or a flag would.
        marker = not (counts or gap.imag) and (relation == "Eq" or not left or not right)
        if marker or abs(gap) > INFINITY.real / 2:
            return first
        # The ratio of the parts is blind to a constant factor: w / 2 < eps is w < 2 * eps.
        test = f"{gap.real / gap.imag:.6g}" if gap.imag else f"{abs(gap.real):.8g}"
        if counts and abs(gap) > FEW:
            self.note("cap")
        elif not counts:
            self.note("test", test)
            self.note("tie", f"{test} {relation == 'Eq'} {first}")
        if gap.imag:
            self._latest_test = test
        # Constants that bound a loop let it start.
        if not gap.imag and self._first_tests.setdefault(self.site, test) == test:
            return first
        return first != self.turn(test)
