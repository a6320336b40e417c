"""What the students send: uploads to a task and to a lab, and practice runs."""

from itertools import combinations, count, cycle, islice
from typing import NamedTuple

from tests.graded import example

TASK, LAB, PRACTICE = "task", "lab", "practice"
SLUG = "golden-section"
LAB_POINTS = {SLUG: 6, "dichotomy": 4}
WRONG = example(SLUG, "wrong_both_points")
FAILING = "def golden_section(f, a, b, eps):\n    return f(a) / 0\n"
DICHOTOMY = example("dichotomy", "honest_fixed_delta")
# Honest, and slow so that a fault finds it in the middle of a case.
SLOW = (
    f"{example(SLUG, 'honest_textbook')}\nimport time\nquick = golden_section\n"
    "def golden_section(*given):\n    time.sleep(0.08)\n    return quick(*given)\n"
)
LASTING = ((TASK, SLOW), (LAB, f"{SLOW}\n{DICHOTOMY}"), (PRACTICE, SLOW))
# Those that fail are new work each time, so the marks keep falling and rising.
QUICK = (
    (TASK, example(SLUG, "impostor_dichotomy")),
    (TASK, FAILING),
    (LAB, f"{FAILING}\n{DICHOTOMY}"),
    (PRACTICE, WRONG),
    (TASK, WRONG),
)


class Piece(NamedTuple):
    student: str
    kind: str
    source: str
    serial: int = 0
    """A repeat never lowers a mark. This, in a comment, makes new work with other hidden cases."""

    @property
    def text(self):
        return f"{self.source}\n# {self.serial}\n" if self.serial else self.source

    @property
    def twin(self):
        """Pieces with the same twin must get the same result. Practice has no hidden case."""
        return Piece("" if self.kind == PRACTICE else self.student, self.kind, self.source)

    @property
    def is_honest(self):
        return (self.kind, self.source) in LASTING


def each_once(students):
    pieces = [Piece(student, *work) for work in (*QUICK, *LASTING) for student in students]
    return list({piece.twin: piece for piece in pieces}.values())


def batches(students, pieces, how_many):
    """Each begins with two lasting pieces, one for each worker, and the kinds take turns."""
    people, quick, pairs = cycle(students), cycle(QUICK), cycle(combinations(LASTING, 2))
    serials = count(1)
    for number in range(how_many):
        size = pieces * (number + 1) // how_many - pieces * number // how_many
        works = [*next(pairs), *islice(quick, size - 2)]
        yield [
            Piece(next(people), kind, source, next(serials) if FAILING in source else 0)
            for kind, source in works
        ]
