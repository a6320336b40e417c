from django.urls import path

from assignments.pages.gradebook import export

urlpatterns = [path("courses/<int:pk>/export/", export.export, name="course-export")]
