from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.lti import course, platforms

router = SimpleRouter()
router.register("lti-platforms", platforms.Platforms, basename="lti-platform")

urlpatterns = [
    path("lti-tool/", platforms.Tool.as_view(), name="lti-tool"),
    path("lti-tool/rotate-key/", platforms.Rotation.as_view(), name="lti-rotate"),
    path("lti-tool/registration-links/", platforms.Links.as_view(), name="lti-links"),
    path("courses/<int:pk>/lti/", course.Context.as_view(), name="course-lti"),
    path("courses/<int:pk>/lti/sync/", course.Sync.as_view(), name="course-lti-sync"),
    path("courses/<int:pk>/lti/marks/", course.Marks.as_view(), name="course-lti-marks"),
    path("courses/<int:pk>/lti/members/", course.Members.as_view(), name="course-lti-members"),
    path("lti-members/<int:pk>/account/", course.Account.as_view(), name="lti-member"),
    *router.urls,
]
