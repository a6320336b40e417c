from django.urls import path

from assignments.pages.roster.export import export
from assignments.pages.roster.importing import roster_import

urlpatterns = [
    path("courses/<int:pk>/roster/", roster_import, name="course-roster-import"),
    path("courses/<int:pk>/export/", export, name="course-export"),
]
