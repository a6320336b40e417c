from django.urls import path

from assignments.pages.totals import own, scale

urlpatterns = [
    path("courses/<int:pk>/scale/", scale.edit, name="course-scale"),
    path("courses/<int:pk>/total/", own.total, name="course-total"),
]
