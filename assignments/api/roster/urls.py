from django.urls import path

from assignments.api.roster import views

urlpatterns = [path("courses/<int:pk>/roster/", views.RosterImport.as_view(), name="course-roster")]
