"""`manage changepassword`, which opens every course of the account."""

from typing import Any

from django.contrib.auth.management.commands import changepassword

from assignments.accounts.actions import hand_over
from assignments.accounts.models import User


class ChangePassword(changepassword.Command):
    """Whoever runs the site is trusted to know the owner, as a mailed link is."""

    typed = ""

    def _get_pass(self, prompt: str = "Password: ") -> str:
        self.typed = super()._get_pass(prompt)  # type: ignore[misc]
        return self.typed

    def handle(self, *args: Any, **options: Any) -> Any:
        done = super().handle(*args, **options)
        hand_over(User.objects.get(email=options["username"]), self.typed)
        return done
