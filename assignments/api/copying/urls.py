from django.urls import path

from assignments.api.copying import views

urlpatterns = [path("courses/<int:pk>/copy/", views.Copy.as_view(), name="course-copy")]
