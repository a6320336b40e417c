from django.urls import path

from assignments.api.roster.views import Gradebook, RosterImport

urlpatterns = [
    path("courses/<int:pk>/roster/", RosterImport.as_view(), name="course-roster"),
    path("courses/<int:pk>/gradebook/", Gradebook.as_view(), name="course-gradebook"),
]
