"""`manage administrator`, for an account that `createsuperuser` did not make."""

from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from assignments.accounts.models import User


class Command(BaseCommand):
    help = "Lets an account register LTI platforms and create courses."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--revoke", action="store_true", help="No longer register platforms.")

    def handle(self, *args: Any, email: str, revoke: bool, **options: Any) -> str:
        try:
            user = User.objects.get_by_natural_key(email)
        except User.DoesNotExist:
            raise CommandError(f"No account has the address {email!r}.") from None
        if user.address_unproven and not revoke:
            raise CommandError(
                "Somebody else may know this account's password. "
                f"Run `optgrade manage changepassword {user.email}` first."
            )
        user.is_administrator = not revoke
        user.can_create_courses |= not revoke
        user.save(update_fields=["is_administrator", "can_create_courses"])
        return f"{user.email} is {'no' if revoke else 'an'} administrator."
