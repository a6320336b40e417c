#!/usr/bin/env python
"""Django's management commands; the same as `optgrade manage`."""

import os

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")
    execute_from_command_line()
