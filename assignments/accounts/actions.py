from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import can_create_course, require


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
    if full_name is not None:
        user.full_name = full_name.strip()
    if language is not None:
        user.language = language
    if mail_notices is not None:
        user.mail_notices = mail_notices
    user.full_clean()
    user.save(update_fields=["full_name", "language", "mail_notices"])


def change_password(user: User, password: str, current_password: str = "") -> None:
    if user.has_usable_password() and not user.check_password(current_password):
        raise ValidationError({"current_password": _("This is not your current password.")})
    check_strength(password)
    user.set_password(password)
    user.save(update_fields=["password"])


@transaction.atomic
def hand_over(user: User, password: str | None, vouched_by: User | None = None) -> None:
    """Shut out whoever held the account. With no `vouched_by`, the address has been proven."""
    user.set_password(password)
    user.address_unproven = vouched_by is not None
    user.vouched_by = vouched_by
    user.save(update_fields=["password", "address_unproven", "vouched_by"])
    user.tokens.all().delete()
    user.enrolments.update(identity_confirmed=False)


def allow_course_creation(actor: User, email: str, confirm_identity: bool = False) -> User:
    require(can_create_course(actor), _("You may not create courses."))
    user = User.objects.filter(email=User.objects.normalize_email(email)).first()
    if user is None or not user.activated:
        refusal = _("Nobody has activated this account. First invite your colleague to a course.")
        raise ValidationError({"email": refusal})
    if user.address_unproven and user.vouched_by_id != actor.pk and not confirm_identity:
        raise unconfirmed_holder()
    user.can_create_courses = True
    user.save(update_fields=["can_create_courses"])
    return user


def unconfirmed_holder() -> ValidationError:
    refusal = _(
        "This account was set up without proof of its address. "
        "Ask the person whether they hold it, then confirm that here."
    )
    return ValidationError({"confirm_identity": refusal})
