"""What a platform's link calls an assignment. A copy of the course answers to the same names.

A task goes by its slug. A lab's name comes from its title and a resit's from its first sitting,
until a link has it: then it is stored, and no edit changes it.
"""

import hashlib
from itertools import count

from django.utils.text import slugify

from assignments.courses.models import Course
from assignments.publishing.models import Assignment


def named_assignments(course: Course) -> dict[str, Assignment]:
    """Every task and lab, in the course's order."""
    listed = list(course.assignments.marked().select_related("resit_of").defer("statements"))
    names = {each.pk: each.link_name for each in listed if each.link_name}
    taken = set(names.values())
    for each in sorted(listed, key=lambda each: each.pk):
        if each.pk not in names:
            stem = _stem(each, names)
            tried = (stem if number == 1 else f"{stem}.{number}" for number in count(1))
            names[each.pk] = next(name for name in tried if name not in taken)
            taken.add(names[each.pk])
    return {names[each.pk]: each for each in listed}


def keep_name(assignment: Assignment, name: str) -> None:
    if not assignment.link_name and name != assignment.task_slug:
        Assignment.objects.filter(pk=assignment.pk, link_name="").update(link_name=name)


def _stem(assignment: Assignment, names: dict[int, str]) -> str:
    if assignment.resit_of_id:
        return f"{names.get(assignment.resit_of_id, assignment.task_slug)}.resit"
    if not assignment.is_lab:
        return assignment.task_slug
    # A title in Cyrillic has no slug.
    digest = hashlib.sha256(assignment.title.encode()).hexdigest()[:6]
    return "lab." + "-".join(filter(None, [slugify(assignment.title)[:40], digest]))
