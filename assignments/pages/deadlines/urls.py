from django.urls import path

from assignments.pages.deadlines import groups, many_extensions, week_off
from assignments.pages.deadlines.student import student_standing

urlpatterns = [
    path(
        "assignments/<int:pk>/students/<int:student_pk>/", student_standing, name="student-standing"
    ),
    path("courses/<int:pk>/extensions/", many_extensions.extensions, name="course-extensions"),
    path(
        "courses/<int:pk>/group-deadlines/", groups.group_deadlines, name="course-group-deadlines"
    ),
    path("group-deadlines/<int:pk>/remove/", groups.remove, name="group-deadline-remove"),
    path("courses/<int:pk>/week-off/", week_off.week_off, name="course-week-off"),
]
