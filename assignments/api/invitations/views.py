from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import PeopleView
from assignments.invitations.actions import copy_link, copy_links, mail_links


class InvitationSerializer(serializers.Serializer):
    email = serializers.EmailField()
    full_name = serializers.CharField()
    group = serializers.CharField()
    link = serializers.CharField(help_text="Blank when refused.")
    refusal = serializers.CharField()


class SentSerializer(serializers.Serializer):
    sent = serializers.IntegerField()


class Link(PeopleView):
    @extend_schema(request=None, responses=InvitationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """A one-time link that sets this person's password. For instructors."""
        invitation = copy_link(self.user, self.enrolment(pk), self.absolute)
        return Response(InvitationSerializer(invitation).data)


class Links(PeopleView):
    @extend_schema(request=None, responses=InvitationSerializer(many=True))
    def post(self, request: Request, pk: int) -> Response:
        """Links for all who have not activated their account. For instructors."""
        invitations = copy_links(self.user, self.course(pk), self.absolute)
        return Response(InvitationSerializer(invitations, many=True).data)


class MailOne(PeopleView):
    @extend_schema(request=None, responses=SentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Mail this person their link. For instructors."""
        enrolment = self.enrolment(pk)
        return Response({"sent": mail_links(self.user, enrolment.course, self.absolute, enrolment)})


class MailAll(PeopleView):
    @extend_schema(request=None, responses=SentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Mail all who have not activated their account. For instructors."""
        return Response({"sent": mail_links(self.user, self.course(pk), self.absolute)})
