from reference.catalogue.nnls.cases import HIDDEN, PUBLIC, optimality_error
from reference.catalogue.nnls.mistakes import MISTAKES, compare
from reference.checks import answer, check
from reference.task import Task
from reference.text import say

WRONG = say("The answer breaks the optimality conditions.")

TASK = Task(
    package=__package__,
    title="Non-negative least squares",
    position=31,
    public=PUBLIC,
    hidden=HIDDEN,
    criteria={
        "accuracy": (
            check(
                answer.right,
                text=WRONG,
                tolerance=1e-7,
                error=optimality_error,
                mistakes=MISTAKES,
                compare=compare,
            ),
        )
    },
)
