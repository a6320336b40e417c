from django.urls import path

from assignments.pages.archiving import views

urlpatterns = [path("courses/<int:pk>/archive/", views.archive, name="course-archive")]
