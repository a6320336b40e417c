from django.urls import path

from assignments.pages.roster.importing import roster_import

urlpatterns = [
    path("courses/<int:pk>/roster/", roster_import, name="course-roster-import"),
]
