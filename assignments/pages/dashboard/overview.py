from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from assignments.models import User
from assignments.pages.access import signed_in


@signed_in
def overview(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    return redirect("course-scores", pk)
