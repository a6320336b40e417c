from django.db import models

from assignments.accounts.models import User
from assignments.courses.models import Enrolment


class Link(models.Model):
    """A link that an instructor has seen. As with a token, only its digest is kept."""

    digest = models.CharField(max_length=64, unique=True)
    enrolment = models.ForeignKey(Enrolment, models.CASCADE, related_name="links")
    # The person's enrolments that the giver's sign-in could manage when the link was made.
    opens = models.JSONField(default=list)
    given_by = models.ForeignKey(User, models.CASCADE, related_name="given_links")
    # It was made with the giver's own password, and so speaks for their later courses too.
    vouches = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    def __str__(self) -> str:
        return f"Link for {self.enrolment}"
