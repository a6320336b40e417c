"""The stopping rules as formulas, which read the same in every language."""

from reference.customisation import Customisation, stops_on_the_gradient
from reference.task import Task
from reference.theory import StoppingRule

ON_THE_GRADIENT = "‖∇f(xₖ)‖ ≤ eps"
FORMULAS = {
    StoppingRule.STEP: "‖xₖ₊₁ − xₖ‖ ≤ eps",
    StoppingRule.VALUE: "|f(xₖ₊₁) − f(xₖ)| ≤ eps",
}


def other_rules(task: Task) -> dict[str, str]:
    """Those that an instructor may accept, by name."""
    offered = FORMULAS if stops_on_the_gradient(task) else {}
    return {rule.value: formula for rule, formula in offered.items()}


def accepted_rules(changes: Customisation) -> list[str]:
    return [ON_THE_GRADIENT, *(FORMULAS[rule] for rule in changes.stopping_rules)]
