from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers as s
from rest_framework import status
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import PeopleView
from assignments.courses.actions import require_instructor
from assignments.lti import actions
from assignments.lti.marks import figures
from assignments.lti.models import Delivery, LtiContext, LtiMark, LtiMember
from assignments.lti.people import joining, places
from assignments.lti.permissions import context_of, reviewed_members
from assignments.lti.wire.problems import Problem

PROBLEM = f"Blank, or one of: {', '.join(Problem.values)}."


class LtiLineSerializer(s.Serializer):
    assignment = s.IntegerField(source="assignment.pk")
    link_name = s.CharField(help_text="The custom parameter `assignment` of a link to it.")
    columns = s.IntegerField()
    owed = s.IntegerField()
    refused = s.IntegerField()
    sent = s.IntegerField()


class LtiContextSerializer(s.ModelSerializer[LtiContext]):
    platform_name = s.CharField(source="platform.name")
    enabled = s.BooleanField(source="platform.enabled")
    roster_outcome = s.DictField(child=s.IntegerField(), help_text="Of the last whole reading.")
    roster_problem = s.CharField(help_text=PROBLEM)
    columns_problem = s.CharField(help_text=PROBLEM)
    assignments = s.SerializerMethodField()

    class Meta:
        model = LtiContext
        fields = [
            *("course", "platform", "platform_name", "enabled", "context_id", "title"),
            *("roster_due_at", "roster_read_at", "roster_outcome", "roster_problem"),
            *("roster_detail", "columns_problem", "columns_detail", "assignments"),
        ]

    @extend_schema_field(LtiLineSerializer(many=True))
    def get_assignments(self, context: LtiContext) -> Any:
        return LtiLineSerializer(figures.lines_of(context), many=True).data


class LtiMarkSerializer(s.ModelSerializer[LtiMark]):
    assignment = s.IntegerField(source="column.assignment_id")
    state = s.CharField(help_text="owed, refused or sent.")
    problem = s.CharField(help_text=PROBLEM)
    reason = s.CharField(source="get_problem_display")

    class Meta:
        model = LtiMark
        fields = [
            *("id", "assignment", "student", "score", "maximum", "state", "tries", "due_at"),
            *("sent_at", "problem", "reason", "detail"),
        ]


class LtiMemberSerializer(s.ModelSerializer[LtiMember]):
    role = s.CharField()
    account = s.CharField(
        source="user.email",
        allow_null=True,
        help_text="The address of the account that they have, or seem to have.",
    )
    is_joined = s.BooleanField()

    class Meta:
        model = LtiMember
        fields = ["id", "subject", "role", "full_name", "email", "account", "is_joined"]


class LtiMarkFilters(s.Serializer):
    state = s.ChoiceField(Delivery.choices, required=False)


class LtiResendSerializer(s.Serializer):
    everything = s.BooleanField(default=False, help_text="Those that have arrived too.")


class LtiCountSerializer(s.Serializer):
    count = s.IntegerField()


class LtiAccountSerializer(s.Serializer):
    email = s.EmailField(max_length=254)


class _Linked(PeopleView):
    def linked(self, pk: int) -> LtiContext:
        return context_of(self.user, self.course(pk))


class _Listing(_Linked, GenericAPIView[Any]):
    def page_of(self, rows: Any) -> Response:
        page = self.get_serializer(self.paginate_queryset(rows), many=True)
        return self.get_paginated_response(page.data)


class Context(_Linked):
    @extend_schema(responses=LtiContextSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The course's link to a platform, or 404. For staff."""
        return Response(LtiContextSerializer(self.linked(pk)).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Unlink it. For instructors."""
        actions.unlink(self.user, self.linked(pk))
        return Response(status=status.HTTP_204_NO_CONTENT)


class Sync(_Linked):
    @extend_schema(request=None, responses={202: LtiContextSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Have a worker read the roster now. It is done when `roster_read_at` changes."""
        actions.ask_for_roster(self.user, self.linked(pk))
        return Response(LtiContextSerializer(self.linked(pk)).data, status=status.HTTP_202_ACCEPTED)


class Marks(_Listing):
    serializer_class = LtiMarkSerializer

    @extend_schema(parameters=[LtiMarkFilters], responses=LtiMarkSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """What each cell of the platform's gradebook should hold, and how far it has come."""
        context, asked = self.linked(pk), LtiMarkFilters(data=request.query_params)
        asked.is_valid(raise_exception=True)
        return self.page_of(figures.listed_marks(context, *asked.validated_data.values()))

    @extend_schema(request=LtiResendSerializer, responses={202: LtiCountSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Send again what is owed or was refused. For staff."""
        count = actions.send_again(self.user, self.linked(pk), **self.read(LtiResendSerializer))
        return Response({"count": count}, status=status.HTTP_202_ACCEPTED)


class Members(_Listing):
    serializer_class = LtiMemberSerializer

    @extend_schema(responses=LtiMemberSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The platform's people. Those who have no account here yet come first."""
        return self.page_of(places.members_of(self.linked(pk)).order_by("is_joined", "id"))

    @extend_schema(request=None, responses=LtiCountSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Confirm that the waiting students have the accounts that they seem to have."""
        return Response({"count": joining.confirm_students(self.user, self.linked(pk))})


class Account(PeopleView):
    @extend_schema(request=LtiAccountSerializer, responses={204: None})
    def put(self, request: Request, pk: int) -> Response:
        """Let this member's launches open that account's place in the course. For instructors."""
        member = get_object_or_404(reviewed_members(self.user), pk=pk)
        require_instructor(self.user, member.context.course)
        joining.confirm_member(self.user, member, **self.read(LtiAccountSerializer))
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Separate the member from their account, which keeps its place and its work."""
        joining.separate_member(self.user, get_object_or_404(reviewed_members(self.user), pk=pk))
        return Response(status=status.HTTP_204_NO_CONTENT)
