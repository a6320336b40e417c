from django.urls import path

from assignments.api.marking import views

urlpatterns = [
    path("labs/<int:pk>/marks/", views.Items.as_view(), name="lab-marks"),
    path(
        "labs/<int:pk>/parts/<int:part>/marks/<int:student_pk>/",
        views.OneItem.as_view(),
        name="lab-mark",
    ),
]
