from django.urls import path

from assignments.api.bundles import views

urlpatterns = [
    path("courses/<int:pk>/zip/", views.CourseZip.as_view(), name="course-zip"),
    path("assignments/<int:pk>/zip/", views.AssignmentZip.as_view(), name="assignment-zip"),
]
