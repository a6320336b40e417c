"""What a student must know of changed tests. Own functions are no part of it."""

from dataclasses import dataclass

from assignments.publishing.models import Assignment
from assignments.publishing.stopping_rules import accepted_rules
from assignments.publishing.versions import customisation_of, task_of
from assignments.wording import translated


@dataclass(frozen=True)
class Terms:
    """Each is empty where the catalogue's statement still holds."""

    weights: dict[str, float]
    eps_factor: float | None
    limits: dict[str, float]
    accepted_forms: list[str]
    refused_forms: list[str]
    allowed_imports: list[str]
    forbidden_imports: list[str]
    stopping_rules: list[str]
    any_method: bool
    """The method has no weight, so another one is not capped."""
    rules: list[str]
    """How a task outside the catalogue is marked, which its statement need not say."""

    def __bool__(self) -> bool:
        """Whether anything is changed."""
        return any(value for name, value in vars(self).items() if name != "rules")


def terms_of(assignment: Assignment) -> Terms:
    changes = customisation_of(assignment.current_version)
    task = task_of(assignment, assignment.current_version)
    forms = {name: translated(text, task.slug) for name, text in task.forms.items()}
    refused = [forms.pop(name) for name in changes.refused_forms]
    return Terms(
        weights=task.weights if changes.weights else {},
        eps_factor=changes.eps_factor if changes.eps_factor != 1 else None,
        limits=changes.limits.model_dump(exclude_none=True),
        accepted_forms=list(forms.values()) if refused else [],
        refused_forms=refused,
        allowed_imports=list(changes.allowed_imports),
        forbidden_imports=[n for n in changes.forbidden_imports if n in task.forbidden_imports],
        stopping_rules=accepted_rules(changes) if changes.stopping_rules else [],
        any_method=task.weights.get("method") == 0,
        rules=[translated(each) for each in task.authored.rules] if task.authored else [],
    )
