"""A course's failed runs, and grading them again."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.grading.models import GradingRun
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.regrading.responses import telling_refusals
from assignments.regrading.actions import regrade_failed_in_course
from assignments.regrading.failures import failures_by_assignment


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def of_course(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    if request.method == "POST":
        with telling_refusals(request):
            started = regrade_failed_in_course(user, course)
            count = GradingRun.objects.filter(regrade__in=started).count()
            told = ngettext(
                "%(count)s submission is queued to be graded again.",
                "%(count)s submissions are queued to be graded again.",
                count,
            )
            messages.success(request, told % {"count": count})
        return redirect("course-dashboard", pk)
    failures = failures_by_assignment(course)
    context = {"failures": failures.items(), "failed": sum(failures.values())}
    frame = course_frame(user, course, "course-dashboard")
    return render(request, "regrading/failures.html", frame | context)
