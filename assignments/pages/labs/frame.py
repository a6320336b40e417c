"""What the staff's pages of a lab share."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from assignments.accounts.models import User
from assignments.labs.models import Lab
from assignments.pages.publishing.frame import staff_assignment


def staff_lab(request: HttpRequest, user: User, pk: int) -> Lab:
    """Assistants may look; only instructors may post."""
    assignment = staff_assignment(request, user, pk)
    lab = get_object_or_404(Lab, pk=pk)
    lab.assignment = assignment
    return lab
