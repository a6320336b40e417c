from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import PeopleView
from assignments.api.courses.views import CourseSerializer, with_roles
from assignments.archiving.actions import set_archived


class Archive(PeopleView):
    """For the course's instructors."""

    @extend_schema(request=None, responses=CourseSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Archive the course. Changes to it then get 403; it can be read, exported and copied."""
        return self._set(pk, archived=True)

    @extend_schema(responses={200: CourseSerializer})
    def delete(self, request: Request, pk: int) -> Response:
        """Restore the course from the archive."""
        return self._set(pk, archived=False)

    def _set(self, pk: int, *, archived: bool) -> Response:
        set_archived(self.user, self.course(pk), archived)
        return Response(CourseSerializer(with_roles(self.user).get(pk=pk)).data)
