from django.urls import path

from assignments.api.archiving import views

urlpatterns = [path("courses/<int:pk>/archive/", views.Archive.as_view(), name="course-archive")]
