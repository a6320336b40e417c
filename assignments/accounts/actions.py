from django.conf import settings
from django.contrib.auth.hashers import check_password, make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assignments.accounts.credentials import drop_unused, hashed, lock_account, lock_held, unite
from assignments.accounts.models import ApiToken, Credential, User
from assignments.accounts.permissions import (
    can_create_course,
    can_rename,
    is_sole_holder,
    own_tokens,
    require,
)
from assignments.accounts.tokens import issue_token


def check_strength(password: str) -> None:
    try:
        validate_password(password)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error


def edit_profile(
    user: User,
    full_name: str | None = None,
    language: str | None = None,
    mail_notices: bool | None = None,
) -> None:
    """A blank language follows the browser."""
    if language and language not in dict(settings.LANGUAGES):
        raise ValidationError({"language": _("The site is not available in this language.")})
    changed = []
    if full_name is not None and full_name.strip() != user.full_name:
        if not can_rename(user):
            refusal = _("The name can be changed once one password opens all of your courses.")
            raise ValidationError({"full_name": refusal})
        user.full_name = full_name.strip()
        changed.append("full_name")
    if language is not None:
        user.language = language
        if user.credential:
            Credential.every.filter(pk=user.credential.pk).update(language=language)
        else:
            changed.append("language")
    if mail_notices is not None and mail_notices != user.mail_notices:
        if not can_rename(user):
            refusal = _("This can be changed once one password opens all of your courses.")
            raise ValidationError({"mail_notices": refusal})
        user.mail_notices = mail_notices
        changed.append("mail_notices")
    user.full_clean()
    user.save(update_fields=changed)


def has_password(user: User) -> bool:
    return user.credential is not None or user.has_usable_password()


@transaction.atomic
def change_password(
    user: User, password: str, current_password: str = "", keep: ApiToken | None = None
) -> None:
    """Change the password that `user` signed in with. `keep` is the token of this request."""
    if user.came_by_launch:
        raise ValidationError(_("A sign-in through a platform has no password to change."))
    held = user.credential or user
    if has_password(user) and not check_password(current_password, held.password):
        raise ValidationError({"current_password": _("This is not your current password.")})
    check_strength(password)
    user.password = lock_held(user).password
    held.password = hashed(user, password) if user.credential else make_password(password)
    held.save(update_fields=["password"])
    if user.address_unproven and not user.credential:
        own_tokens(user).exclude(pk__in=[keep.pk] if keep else []).update(in_doubt=True)
    unite(user, password)
    user.end_links()


def revoke_doubtful_tokens(user: User) -> None:
    """Call it when the account's own password gains a course that its giver has no part in."""
    user.tokens.filter(in_doubt=True).delete()


@transaction.atomic
def create_token(user: User, name: str = "") -> tuple[ApiToken, str]:
    lock_held(user)
    return issue_token(user, name)


@transaction.atomic
def hand_over(user: User, password: str | None) -> None:
    """The address has been proven. Shut out whoever held the account, or any course of it."""
    if lock_account(user).address_unproven:
        user.disown_vouchers()
    user.set_password(password)
    user.address_unproven, user.vouched_by, user.password_by_link = False, None, False
    user.save(update_fields=["password", "address_unproven", "vouched_by", "password_by_link"])
    user.tokens.all().delete()
    user.enrolments.update(identity_confirmed=False, vouched_by=None)
    reclaim_courses(user)


@transaction.atomic
def reclaim_courses(user: User) -> None:
    """Give the proven owner every course, and end the further passwords."""
    lock_account(user)
    elsewhere = user.enrolments.exclude(credential=None, locked=False)
    user.given_links.filter(vouches=False).delete()
    elsewhere.update(credential=None, locked=False)
    Credential.every.filter(user=user, in_doubt=True).delete()
    drop_unused(user)
    user.held_with(None).end_links()


def allow_course_creation(actor: User, email: str, confirm_identity: bool = False) -> User:
    require(can_create_course(actor), _("You may not create courses."))
    user = User.objects.filter(email=User.objects.normalize_email(email)).first()
    if user is None or not user.activated:
        refusal = _("Nobody has activated this account. First invite your colleague to a course.")
        raise ValidationError({"email": refusal})
    if not is_sole_holder(user):
        raise ValidationError({"email": several_holders()})
    if user.address_unproven and user.vouched_by_id != actor.pk and not confirm_identity:
        raise unconfirmed_holder()
    user.can_create_courses = True
    user.save(update_fields=["can_create_courses"])
    return user


def several_holders() -> str:
    return _(
        "This account has several passwords, so asking the person does not show who holds them. "
        "Enrol them as a student and give them their link first."
    )


def unconfirmed_holder() -> ValidationError:
    refusal = _(
        "This account was set up without proof of its address. "
        "Ask the person whether they hold it, then confirm that here."
    )
    return ValidationError({"confirm_identity": refusal})
