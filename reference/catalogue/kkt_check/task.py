from reference.catalogue.kkt_check.cases import HIDDEN, PUBLIC
from reference.catalogue.kkt_check.mistakes import MISTAKES, compare
from reference.checks import answer, check
from reference.task import Task
from reference.text import say

WRONG = say("The answer is wrong.")

TASK = Task(
    package=__package__,
    title="Checking the KKT conditions",
    position=42,
    public=PUBLIC,
    hidden=HIDDEN,
    criteria={
        "accuracy": (
            check(answer.right, text=WRONG, tolerance=1e-6, mistakes=MISTAKES, compare=compare),
        )
    },
)
