from django.urls import path

from assignments.pages.copying import views

urlpatterns = [path("courses/<int:pk>/copy/", views.copy, name="course-copy")]
