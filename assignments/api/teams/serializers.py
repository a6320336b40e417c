from django.db.models import QuerySet
from rest_framework import serializers as s

from assignments.accounts.models import User
from assignments.api.accounts.views import PersonSerializer
from assignments.api.base import VisibleId, id_filter, ids
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_marked
from assignments.teams.models import MAX_NAME, Team

LARGEST_ID = 2**63 - 1


class TeamLabelSerializer(s.Serializer):
    id = s.IntegerField()
    name = s.CharField(source="__str__", help_text="With none of its own, it goes by its number.")


class TeamSerializer(TeamLabelSerializer):
    lab = s.IntegerField(source="assignment_id")
    course = s.IntegerField(source="assignment.course_id")
    number = s.IntegerField(help_text="Within the lab. The history names a team by it.")
    members = PersonSerializer(many=True, help_text="In the order of joining.")
    code = s.SerializerMethodField(
        help_text="For `teams/join/`. It changes when somebody leaves. Null if staff set the teams."
    )
    created_at = s.DateTimeField()

    def get_code(self, team: Team) -> str | None:
        return team.code if team.assignment.lab.students_form_teams else None


class TeamFilters(s.Serializer):
    course = id_filter("assignment__course_id")
    lab = id_filter("assignment_id")
    student = id_filter("memberships__student_id")


class TeamNameSerializer(s.Serializer):
    name = s.CharField(max_length=MAX_NAME, allow_blank=True, required=False)


def _labs(user: User) -> QuerySet[Assignment]:
    return visible_marked(user).filter(lab__isnull=False)


class NewTeamSerializer(TeamNameSerializer):
    lab = VisibleId(Assignment, _labs)
    members = ids(required=False, help_text="People’s ids. A student starts a team alone.")


class TeamCodeSerializer(s.Serializer):
    code = s.CharField(max_length=100, help_text="From a member of the team.")


class TeamMemberSerializer(s.Serializer):
    student = s.IntegerField(min_value=1, max_value=LARGEST_ID, help_text="A person’s id.")


class ManyTeamsSerializer(s.Serializer):
    """One of `list`, `random` and `like`."""

    list = s.CharField(required=False, help_text="A team’s addresses, and any name, on each line.")
    random = s.BooleanField(required=False, help_text="Draw teams within each group.")
    size = s.IntegerField(required=False, help_text="For `random`. By default, the greatest.")
    like = s.IntegerField(
        required=False, min_value=1, max_value=LARGEST_ID, help_text="Another lab of the course."
    )


class MadeTeamsSerializer(s.Serializer):
    teams = TeamSerializer(many=True, help_text="The new ones.")
