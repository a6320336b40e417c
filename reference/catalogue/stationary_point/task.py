import numpy as np

from reference.cases import Case
from reference.catalogue.stationary_point.cases import HIDDEN, point
from reference.catalogue.stationary_point.mistakes import MISTAKES
from reference.checks import answer, check
from reference.checks.answers.mismatch import beside
from reference.checks.places import shown
from reference.problems.lectures import LAB_FORMULA
from reference.task import Task
from reference.text import Text, say

WRONG = say("The label is wrong.")


def _compare(case: Case, label: str) -> Text:
    facts = say(
        "Here ‖g‖ = {length}, and H has the eigenvalues {eigenvalues}.",
        length=shown(np.linalg.norm(case.arguments["g"])),
        eigenvalues=shown(np.linalg.eigvalsh(case.arguments["H"])),
    )
    return say("{problem} {advice}", problem=beside(label, case.expected), advice=facts)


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
        point((0, 0), [[-14, -4], [-4, -4]], "maximum", "f = −7x₁² − 4x₁x₂ − 2x₂², x = (0, 0)"),
        point((0, 0), [[2, 2], [2, 2]], "undecided", "f = (x₁ + x₂)² + x₁³, x = (0, 0)"),
        point((0, 0), [[0, 0], [0, 0]], "undecided", "f = x₁³ + x₂⁴, x = (0, 0)"),
        point(
            (1e-13, 0), [[2, 0], [0, 2]], "minimum", "f = x₁² + x₂², x = (0, 0) but for rounding"
        ),
        point((0, 0, 0), np.diag([2, -2, 0]), "saddle", "f = x₁² − x₂² + x₃⁴, x = (0, 0, 0)"),
    ),
    hidden=HIDDEN,
    criteria={"accuracy": (check(answer.right, text=WRONG, compare=_compare, mistakes=MISTAKES),)},
)
