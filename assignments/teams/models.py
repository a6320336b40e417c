from django.db import models
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.publishing.models import Assignment

MAX_TEAM_SIZE = 20
MAX_NAME = 100


class Team(models.Model):
    # A lab's.
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="teams", db_index=False)
    number = models.PositiveIntegerField()
    # Blank for a team that goes by its number.
    name = models.CharField(max_length=MAX_NAME, blank=True)
    # Giving it is the team's consent to a newcomer, and typing it is the newcomer's.
    code = models.CharField(max_length=20, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["assignment", "number"], name="team_numbered_once")
        ]

    def __str__(self) -> str:
        return self.name or _("Team %(number)s") % {"number": self.number}

    @property
    def members(self) -> list[User]:
        """In the order of joining. `with_members` fetches them for many teams."""
        return [each.student for each in self.memberships.all()]


class Membership(models.Model):
    team = models.ForeignKey(Team, models.CASCADE, related_name="memberships")
    # The team's, repeated so that the database keeps a student to one team in a lab.
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="+", db_index=False)
    student = models.ForeignKey(User, models.CASCADE, related_name="memberships")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["assignment", "student"], name="one_team_each")
        ]

    def __str__(self) -> str:
        return f"{self.student} in {self.team}"
