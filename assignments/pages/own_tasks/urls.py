from django.urls import path

from assignments.pages.own_tasks import editing, views

urlpatterns = [
    path("own-tasks/", views.everywhere, name="own-tasks"),
    path("courses/<int:pk>/own-tasks/", views.of_course, name="course-own-tasks"),
    path("courses/<int:pk>/own-tasks/new/", editing.create, name="own-task-create"),
    path("own-tasks/<int:pk>/", views.detail, name="own-task"),
    path("own-tasks/<int:pk>/edit/", editing.edit, name="own-task-edit"),
    path("own-tasks/<int:pk>/export/", views.export, name="own-task-export"),
    path("own-tasks/trials/<int:pk>/", views.trial, name="own-task-trial"),
]
