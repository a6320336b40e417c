from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.models import Course, User
from assignments.pages.access import signed_in
from assignments.pages.course import course_frame, reviewed_course
from assignments.publishing.actions import publish_task
from reference.catalogue import all_tasks


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def tasks(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    if request.method == "POST":
        _publish(request, user, course)
        return redirect("course-tasks", course.pk)
    published = {assignment.task_slug: assignment for assignment in course.assignments.all()}
    context = {"rows": [(task, published.get(task.slug)) for task in all_tasks()]}
    return render(request, "pages/course_tasks.html", course_frame(user, course) | context)


def _publish(request: HttpRequest, user: User, course: Course) -> None:
    try:
        assignment = publish_task(user, course, request.POST.get("task", ""))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, _("“%(title)s” is now open to students.") % {"title": assignment})
