from reference.arrays import Vector
from reference.cases import Case
from reference.catalogue.projections.cases import HIDDEN, PUBLIC
from reference.catalogue.projections.mistakes import MISTAKES
from reference.checks import answer, check
from reference.checks.answers.mismatch import beside
from reference.checks.places import shown
from reference.task import Task
from reference.text import Text, say

TOLERANCE = 1e-8
WRONG = say("The answer is not the nearest point of the set.")


def _compare(case: Case, own: Vector) -> Text:
    call = say(
        "This is {function} of a = {a}.", function=str(case.function), a=shown(case.arguments["a"])
    )
    return say("{problem} {advice}", problem=beside(own, case.expected, TOLERANCE), advice=call)


TASK = Task(
    package=__package__,
    title="Projections on convex sets",
    position=32,
    public=PUBLIC,
    hidden=HIDDEN,
    criteria={
        "accuracy": (
            check(
                answer.right, text=WRONG, tolerance=TOLERANCE, mistakes=MISTAKES, compare=_compare
            ),
        )
    },
)
