"""What a copy does with each field. A test fails for a field that is named in neither table."""

from django.db.models import Model

from assignments.labs.models import Lab, Part
from assignments.publishing.actions import SHARED_WITH_TASKS
from assignments.publishing.models import Assignment
from assignments.totals.models import Scale

TAKEN: dict[type[Model], tuple[str, ...]] = {
    Assignment: (
        *("task_slug", "link_name", "title", "position", "points", "statements"),
        *SHARED_WITH_TASKS,
    ),
    # `copy_lab` takes these two models'.
    Lab: ("variants_json", "team_size", "students_form_teams"),
    Part: (
        *("position", "kind", "title", "instructions", "points"),
        *("question_json", "rubric", "takes_file"),
    ),
    Scale: ("out_of", "decimals", "rounding", "bands"),
}
LEFT_OUT: dict[type[Model], tuple[str, ...]] = {
    Assignment: (
        # The copy has rows of its own for these to point to.
        *("id", "course", "part_of", "current_version"),
        # A resit is set for one term's students.
        *("resit_of", "only_chosen", "chosen"),
    ),
    Lab: ("assignment",),
    Part: ("id", "lab", "task"),
    Scale: ("id", "course"),
}


def taken_from(row: Model) -> dict[str, object]:
    return {name: getattr(row, name) for name in TAKEN[type(row)]}
