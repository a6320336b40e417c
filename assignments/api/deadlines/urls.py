from django.urls import path

from assignments.api.deadlines import groups, many_extensions, views, week_off

COURSE = "courses/<int:pk>/"
STUDENT = "assignments/<int:pk>/students/<int:student_pk>/"

urlpatterns = [
    path("me/standings/", views.OwnStandings.as_view(), name="own-standings"),
    path(STUDENT, views.StudentStanding.as_view(), name="student-standing"),
    path(f"{STUDENT}extension/", views.StudentExtension.as_view(), name="student-extension"),
    path(f"{STUDENT}override/", views.StudentOverride.as_view(), name="student-override"),
    path(
        f"{COURSE}extensions/", many_extensions.ManyExtensions.as_view(), name="course-extensions"
    ),
    path(f"{COURSE}group-deadlines/", groups.GroupDeadlines.as_view(), name="group-deadline-list"),
    path("group-deadlines/<int:pk>/", groups.OneGroupDeadline.as_view(), name="group-deadline"),
    path(f"{COURSE}week-off/", week_off.WeekOff.as_view(), name="course-week-off"),
]
