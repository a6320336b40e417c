from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from assignments.accounts.models import User
from assignments.archiving.actions import set_archived
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course


@require_POST
@signed_in
def archive(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    restoring = "restore" in request.POST
    set_archived(user, reviewed_course(user, pk), not restoring)
    if restoring:
        messages.success(request, _("The course is restored."))
    return redirect("course-settings", pk)
