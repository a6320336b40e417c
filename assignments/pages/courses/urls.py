from django.urls import path

from assignments.pages.courses import editing, history, joining, people

urlpatterns = [
    path("join/", joining.join, name="course-join"),
    path("courses/new/", editing.create, name="course-create"),
    path("courses/<int:pk>/settings/", editing.edit, name="course-settings"),
    path("courses/<int:pk>/join-code/", editing.join_code, name="course-join-code"),
    path("courses/<int:pk>/history/", history.history, name="course-audit"),
    path("courses/<int:pk>/people/", people.people, name="course-people"),
    path("people/<int:pk>/", people.person, name="course-person"),
    path("people/<int:pk>/remove/", people.remove, name="person-remove"),
]
