from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import Credential, User
from assignments.courses.models import Course, Role
from assignments.lti.wire.addresses import MAX_URL
from assignments.lti.wire.messages import MAX_ID
from assignments.lti.wire.problems import Problem
from assignments.publishing.models import Assignment
from assignments.validators import validate_plain_text

PLAIN = [validate_plain_text]


class LtiPlatform(models.Model):
    """A registration. Many institutions may share an issuer, so the client id is part of it."""

    name = models.CharField(max_length=100, validators=PLAIN)
    issuer = models.CharField(max_length=MAX_ID, validators=PLAIN)
    client_id = models.CharField(max_length=MAX_ID, validators=PLAIN)
    auth_url = models.CharField(max_length=MAX_URL)
    token_url = models.CharField(max_length=MAX_URL)
    keys_url = models.CharField(max_length=MAX_URL)
    # Blank stands for `token_url`.
    token_audience = models.CharField(max_length=MAX_ID, blank=True, validators=PLAIN)
    # With none, any is accepted.
    deployment_ids = models.JSONField(default=list, blank=True)
    # Sites that show a launch in a frame, besides those that the platform's addresses name.
    frame_origins = models.JSONField(default=list, blank=True)
    enabled = models.BooleanField(default=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["issuer", "client_id"], name="registered_once")
        ]

    def __str__(self) -> str:
        return self.name


class LtiKey(models.Model):
    """The site's own. One signs; a retired one keeps only its public half."""

    private_pem = models.TextField(blank=True)
    public_pem = models.TextField()
    is_current = models.BooleanField(default=True)
    created_at = models.DateTimeField(auto_now_add=True)
    published_until = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["is_current"], condition=models.Q(is_current=True), name="one_key_signs"
            )
        ]

    def __str__(self) -> str:
        return f"Key {self.pk}"


class LtiRegistrationLink(models.Model):
    """An administrator's leave for one Dynamic Registration."""

    digest = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=100, validators=PLAIN)
    address = models.CharField(max_length=MAX_URL)
    # Blank unless the platform goes by a name that is not its address.
    issuer = models.CharField(max_length=MAX_ID, blank=True, validators=PLAIN)
    made_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    is_used = models.BooleanField(default=False)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Registration link for {self.name}"


class LtiLaunch(models.Model):
    """One person's way from the platform to a page. Its three secrets are kept as digests."""

    platform = models.ForeignKey(LtiPlatform, models.CASCADE, related_name="launches")
    state = models.CharField(max_length=64, unique=True)
    # Of the cookie in the window that may be signed in.
    cookie = models.CharField(max_length=64)
    # Of what the forms in a frame carry, since a frame may have no cookies.
    ticket = models.CharField(max_length=64, blank=True, db_index=True)
    nonce = models.CharField(max_length=64)
    # As the login named it, if it did.
    deployment_id = models.CharField(max_length=MAX_ID, blank=True)
    # Blank until the platform's token has been verified, which uses up the state and the nonce.
    message_json = models.TextField(blank=True)
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"Launch {self.pk}"


class LtiContext(models.Model):
    """A platform's course, linked to one of ours."""

    platform = models.ForeignKey(LtiPlatform, models.PROTECT, related_name="contexts")
    context_id = models.CharField(max_length=MAX_ID)
    course = models.OneToOneField(Course, models.CASCADE, related_name="lti_context")
    title = models.CharField(max_length=200, blank=True)
    # The history names them for what the platform's roster changes.
    linked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    members_url = models.CharField(max_length=MAX_URL, blank=True)
    columns_url = models.CharField(max_length=MAX_URL, blank=True)
    scopes = models.JSONField(default=list)
    # The assignment's name, by the id of each link that was opened while it had no column.
    links = models.JSONField(default=dict)
    # From a backup. The platform may have been sent later marks than those that were owed in it.
    restored_at = models.DateTimeField(null=True)

    # One worker at a time tends it: the latest to claim it, until its lease lapses.
    claims = models.PositiveIntegerField(default=0)
    held_until = models.DateTimeField(default=timezone.now)

    roster_due_at = models.DateTimeField(default=timezone.now)
    roster_read_at = models.DateTimeField(null=True)
    # The figures of the last whole reading, and what went wrong since.
    roster_outcome = models.JSONField(default=dict)
    roster_problem = models.CharField(max_length=20, choices=Problem.choices, blank=True)
    roster_detail = models.TextField(blank=True)

    columns_due_at = models.DateTimeField(default=timezone.now)
    columns_problem = models.CharField(max_length=20, choices=Problem.choices, blank=True)
    columns_detail = models.TextField(blank=True)
    picked_at = models.DateTimeField(default=timezone.now)

    marks_due_at = models.DateTimeField(default=timezone.now)
    # Nothing is sent to a platform that is down, for longer after each failure in a row.
    paused_until = models.DateTimeField(default=timezone.now)
    failures = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["platform", "context_id"], name="context_linked_once")
        ]

    def __str__(self) -> str:
        return self.title or self.context_id


class LtiIdentity(models.Model):
    """A platform's person as one account. It opens the enrolments that name its credential."""

    platform = models.ForeignKey(LtiPlatform, models.PROTECT, related_name="identities")
    subject = models.CharField(max_length=MAX_ID)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    credential = models.OneToOneField(Credential, models.CASCADE, related_name="identity")
    made_the_account = models.BooleanField(default=False)
    # Their new courses go to this account. Any other was joined for one course alone.
    is_usual = models.BooleanField(default=False)

    class Meta:
        ordering = ["-is_usual", "id"]
        constraints = [
            models.UniqueConstraint(fields=["platform", "subject", "user"], name="joined_once"),
            models.UniqueConstraint(
                fields=["platform", "subject"],
                condition=models.Q(is_usual=True),
                name="one_usual_account",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.subject} as {self.user}"

    @property
    def holder(self) -> User:
        """The account as a launch opens it."""
        return self.user.held_with(self.credential)


class LtiMember(models.Model):
    """Somebody whom the platform has in the course, as it last described them."""

    context = models.ForeignKey(LtiContext, models.CASCADE, related_name="members")
    subject = models.CharField(max_length=MAX_ID)
    role = models.CharField(max_length=20, choices=Role.choices)
    full_name = models.CharField(max_length=200, blank=True)
    email = models.CharField(max_length=254, blank=True)
    id_number = models.CharField(max_length=100, blank=True)
    # The account that they have here, or seem to have.
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    # The last with which they had a place here.
    identity = models.ForeignKey(LtiIdentity, models.SET_NULL, null=True, related_name="+")
    # An instructor has taken their account from them, so they get none without a word.
    is_separated = models.BooleanField(default=False)
    has_launched = models.BooleanField(default=False)
    has_left = models.BooleanField(default=False)
    # The groups and numbers of a leaver's enrolment, for their return.
    kept = models.JSONField(default=dict)
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["context", "subject"], name="member_once")]

    def __str__(self) -> str:
        return self.full_name or self.email or self.subject


class LtiColumn(models.Model):
    """A line item of the platform's gradebook. An assignment that is linked twice has two."""

    context = models.ForeignKey(LtiContext, models.CASCADE, related_name="columns")
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="lti_columns")
    url = models.CharField(max_length=MAX_URL)
    # The assignment's when we last looked. A maximum set on the platform stands until they change.
    points = models.FloatField()
    # As the platform's list last had it. Not every platform lists the columns that launches name.
    was_listed = models.BooleanField(default=False)
    resource_id = models.CharField(max_length=MAX_ID, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["context", "url"], name="column_once")]

    def __str__(self) -> str:
        return f"Column of {self.assignment}"


class Delivery(models.TextChoices):
    OWED = "owed", _("Owed")
    REFUSED = "refused", _("Refused")
    SENT = "sent", _("Sent")


class LtiMark(models.Model):
    """What one cell of the platform's gradebook should hold, and whether it has been told."""

    column = models.ForeignKey(LtiColumn, models.CASCADE, related_name="marks", db_index=False)
    subject = models.CharField(max_length=MAX_ID)
    student = models.ForeignKey(User, models.CASCADE, related_name="+")
    # None takes back a mark that was sent.
    score = models.FloatField(null=True)
    maximum = models.FloatField()
    submitted_at = models.DateTimeField(null=True)
    state = models.CharField(max_length=10, choices=Delivery.choices, default=Delivery.OWED)
    owed_since = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now)
    tries = models.PositiveIntegerField(default=0)
    # The timestamp of the last try. Stored first, so that the next is later even after a kill.
    stamp = models.DateTimeField(null=True)
    sent_at = models.DateTimeField(null=True)
    problem = models.CharField(max_length=20, choices=Problem.choices, blank=True)
    detail = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["state", "column", "due_at"], name="marks_by_state")]
        constraints = [
            models.UniqueConstraint(fields=["column", "subject"], name="one_mark_a_cell")
        ]

    def __str__(self) -> str:
        return f"Mark {self.pk}"


class LtiHint(models.Model):
    """Scores may have changed: a student's, those of an upload's authors, or else anybody's.

    It is only ever added, and refers to nothing that can be deleted, so that it can neither hold
    up nor fail the change that it tells of.
    """

    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    student = models.BigIntegerField(null=True)
    upload = models.BigIntegerField(null=True)

    def __str__(self) -> str:
        return f"Hint {self.pk}"
