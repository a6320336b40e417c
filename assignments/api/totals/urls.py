from django.urls import path

from assignments.api.totals import views

urlpatterns = [
    path("courses/<int:pk>/scale/", views.CourseScale.as_view(), name="course-scale"),
    path("me/totals/", views.OwnTotals.as_view(), name="own-totals"),
]
