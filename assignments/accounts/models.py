from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils.crypto import salted_hmac

from assignments.validators import NOT_PLAIN_TEXT, validate_plain_text

# An account needs an address, and a platform may give none. No mail can reach this domain.
NO_ADDRESS = "@no-address.invalid"


class UserManager(BaseUserManager["User"]):
    @classmethod
    def normalize_email(cls, email: str | None) -> str:
        return User.normalize_username((email or "").strip()).lower()

    def get_by_natural_key(self, username: str | None) -> "User":
        email = self.normalize_email(username)
        if NOT_PLAIN_TEXT.search(email):
            raise User.DoesNotExist
        return self.get(email=email)

    def by_address(self, emails: list[str]) -> dict[str, "User"]:
        """In one query, where `in_bulk` makes one for each thousand on SQLite."""
        return {user.email: user for user in self.filter(email__in=emails)}

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        """With no password, the account cannot sign in until one is set."""
        user = self.model(email=self.normalize_email(email), **fields)
        user.set_password(password)
        user.full_clean()
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        """What `manage createsuperuser` calls. It gives no access to anybody's course."""
        rights = {"can_create_courses": True, "is_administrator": True}
        return self.create_user(email, password, **rights, **fields)


class User(AbstractBaseUser):
    email = models.EmailField("e-mail address", unique=True, validators=[validate_plain_text])
    full_name = models.CharField(max_length=200, blank=True, validators=[validate_plain_text])
    is_active = models.BooleanField(default=True)
    can_create_courses = models.BooleanField(default=False)
    # May register the platforms that sign people in.
    is_administrator = models.BooleanField(default=False)
    # Blank follows the browser.
    language = models.CharField(max_length=10, blank=True)
    mail_notices = models.BooleanField(default=True)
    # The password was set by somebody who did not show that the address is theirs.
    address_unproven = models.BooleanField(default=False)
    # The instructor who gave out that password, or the link that set it.
    vouched_by = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    # A copied link set that password, and the instructor who copied it may have used it.
    password_by_link = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    # These two are not stored. A request's user reaches only the courses that their password
    # opens; somebody who is merely looked up is in all of theirs.
    is_caller = False
    credential: "Credential | None" = None

    def __str__(self) -> str:
        return self.full_name or self.email

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.email = UserManager.normalize_email(self.email)
        super().save(*args, **kwargs)

    @property
    def activated(self) -> bool:
        return self.has_usable_password() or self.last_login is not None

    @property
    def has_address(self) -> bool:
        return not self.email.endswith(NO_ADDRESS)

    @property
    def came_by_launch(self) -> bool:
        """Whether a platform signed them in, and no password."""
        return self.credential is not None and self.credential.of_platform

    def held_with(self, credential: "Credential | None") -> "User":
        """Mark it as signed in with a further password or, given none, with its own."""
        self.is_caller, self.credential = True, credential
        if credential:
            self.language = credential.language
        return self

    def get_session_auth_hash(self) -> str:
        if self.credential is None:
            return super().get_session_auth_hash()
        held = f"{self.credential.pk}:{self.credential.password}"
        return salted_hmac("optgrade.credential", held, algorithm="sha256").hexdigest()

    def end_links(self) -> None:
        """End the copied links to the courses that this sign-in opens."""
        opened = self.enrolments.filter(credential=self.credential, locked=False)
        self.given_links.model.objects.filter(enrolment__in=opened).delete()

    def disown_vouchers(self) -> None:
        """The account is changing hands, and its last holder may have been an impostor."""
        User.objects.filter(vouched_by=self).update(vouched_by=None)
        self.vouched_enrolments.update(vouched_by=None)
        self.given_links.all().delete()


class PasswordManager(models.Manager["Credential"]):
    def get_queryset(self) -> models.QuerySet["Credential"]:
        return super().get_queryset().filter(of_platform=False)


class Credential(models.Model):
    """A further password, set at an instructor's link. It opens the enrolments that name it.

    One `of_platform` stands for a platform's launch instead, and nobody can type it. Only
    `Credential.every` finds those.
    """

    user = models.ForeignKey(User, models.CASCADE, related_name="credentials")
    password = models.CharField(max_length=128)
    # Its holder may be somebody else, and so must not choose the account's.
    language = models.CharField(max_length=10, blank=True)
    of_platform = models.BooleanField(default=False)
    # A platform's, joined to the account with a password that may not have been the owner's.
    in_doubt = models.BooleanField(default=False)

    objects = PasswordManager()
    every = models.Manager["Credential"]()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"A further password of {self.user}"


class ApiToken(models.Model):
    """Only the digest is kept, so a copy of the database opens no account."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    credential = models.ForeignKey(Credential, models.CASCADE, null=True, blank=True)
    # Made with an earlier password, which an instructor may have given out and used.
    in_doubt = models.BooleanField(default=False)
    name = models.CharField(max_length=100, blank=True, validators=[validate_plain_text])
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name or f"Token {self.pk}"


class RateWindow(models.Model):
    """How often something has been tried in a period that began with the first try."""

    key = models.CharField(max_length=64, unique=True)
    tries = models.PositiveIntegerField(default=0)
    ends_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.tries} tries until {self.ends_at}"
