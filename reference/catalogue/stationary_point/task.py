from reference.catalogue.stationary_point.cases import HIDDEN, point
from reference.catalogue.stationary_point.mistakes import MISTAKES
from reference.checks import answer, check
from reference.problems.lectures import LAB_FORMULA
from reference.task import Task
from reference.text import say

WRONG = say("The label is wrong. Look at the gradient, then at the signs of all the eigenvalues.")

TASK = Task(
    package=__package__,
    title="Classifying a stationary point",
    position=41,
    public=(
        point((0, 0), [[14, 4], [4, 4]], "minimum", f"{LAB_FORMULA}, x = (−1, 1)"),
        point((10, 0), [[14, 4], [4, 4]], "not stationary", f"{LAB_FORMULA}, x = (0, 0)"),
        point((0, 0), [[0, 0], [0, -1]], "undecided", "f = x₁⁴ − x₂²/2, x = (0, 0)"),
        point((0, 0), [[0, 1], [1, 0]], "saddle", "f = x₁x₂, x = (0, 0)"),
        point(
            (0, 0, 0),
            [[2, 0, 2], [0, 2, 2], [2, 2, 2]],
            "saddle",
            "f = x₁² + x₂² + x₃² + 2x₁x₃ + 2x₂x₃, x = (0, 0, 0)",
        ),
    ),
    hidden=HIDDEN,
    criteria={"accuracy": (check(answer.right, text=WRONG, mistakes=MISTAKES),)},
)
