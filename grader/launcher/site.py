"""The launcher's own use of Django: the database's tables and its first accounts."""

import django
from django.core.exceptions import ImproperlyConfigured
from django.db import Error as DatabaseError
from django.db import connection

from grader.launcher.errors import LaunchError
from grader.operations import schema
from grader.paths import stored_secret


def set_up_database() -> None:
    """Load the settings and apply the migrations that are due."""
    try:
        django.setup()
        schema.migrate()
    except (ImproperlyConfigured, ValueError) as error:
        raise LaunchError(f"The settings cannot be used: {error}") from None
    except DatabaseError as error:
        name = connection.settings_dict["NAME"]
        raise LaunchError(f"The database {name} cannot be used: {error}") from None


def sample_logins(classwork: bool) -> list[str]:
    """Make sure of the sample course, and say how to sign in to it."""
    from assignments.sample.course import ensure_sample_course

    return [
        "Sample logins:",
        *(
            f"  {login.role:<12}{login.email:<25}{login.password or '(changed)'}"
            for login in ensure_sample_course(stored_secret("sample-secret"), classwork=classwork)
        ),
    ]


def first_account_advice() -> list[str]:
    from assignments.accounts.models import User
    from assignments.sample.classwork import STUDENTS
    from assignments.sample.course import PEOPLE

    if User.objects.exclude(email__in=[*PEOPLE, *STUDENTS]).exists():
        return []
    return ["Make the first account in another terminal:", "  optgrade manage createsuperuser"]
