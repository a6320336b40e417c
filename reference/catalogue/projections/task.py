from reference.catalogue.projections.cases import HIDDEN, PUBLIC
from reference.catalogue.projections.mistakes import MISTAKES
from reference.checks import answer, check
from reference.task import Task
from reference.text import say

WRONG = say(
    "The answer is not the nearest point of the set. Check that it lies in the set, and that "
    "⟨a − answer, x − answer⟩ ≤ 0 for other points x of it."
)

TASK = Task(
    package=__package__,
    title="Projections on convex sets",
    position=32,
    public=PUBLIC,
    hidden=HIDDEN,
    criteria={"accuracy": (check(answer.right, text=WRONG, tolerance=1e-8, mistakes=MISTAKES),)},
)
