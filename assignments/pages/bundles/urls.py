from django.urls import path

from assignments.pages.bundles import views

urlpatterns = [path("courses/<int:pk>/zip/", views.download, name="course-zip")]
