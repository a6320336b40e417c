from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("courses/<int:pk>/history/", lambda r, pk: HttpResponse(), name="course-audit"),
    path("assignments/<int:pk>/regrade/", lambda r, pk: HttpResponse(), name="assignment-regrade"),
    path("submissions/<int:pk>/runs/", lambda r, pk: HttpResponse(), name="submission-runs"),
]
