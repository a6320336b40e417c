"""The order of the checks. One that others rest on comes before them."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from typing import cast

import django
from django.conf import settings
from django.core import checks
from django.core.exceptions import ImproperlyConfigured

from grader.operations.doctor.results import Result, Status, failed, ok, skipped, warning
from grader.paths import data_dir
from worker.sandbox.base import Progress

LOW_DISK_BYTES = 2**30


def examine(progress: Progress, *, sandbox: bool) -> Iterator[Result]:
    for check in (_data_folder, _settings):
        yield (result := check())
        if result.status is Status.FAILED:
            return

    # These can be imported only once the settings are loaded.
    from grader.operations.doctor import proofs, services

    yield from services.check_services()
    if sandbox:
        preference = cast(proofs.Preference, settings.OPTGRADE_SANDBOX)
        if preference == "auto" and services.workers_here_use_docker():
            preference = "docker"
        yield from proofs.check_sandbox(preference, progress)
    else:
        yield skipped("sandbox", "Left out by --no-sandbox.")


def _data_folder() -> Result:
    name = "data-folder"
    try:
        folder = data_dir()
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return failed(name, str(error), "Set OPTGRADE_DATA_DIR to a folder that you can write.")
    free = shutil.disk_usage(folder).free
    detail = f"{folder}, {free / 2**30:.1f} GB free."
    if free < LOW_DISK_BYTES:
        return warning(name, detail, "Free some space: a full disk refuses uploads.")
    if os.name == "posix" and folder.stat().st_mode & 0o077:
        return warning(name, f"{detail} Other users may enter it.", f"Run `chmod 700 {folder}`.")
    return ok(name, detail)


def _settings() -> Result:
    name, advice = (
        "settings",
        "Correct the environment; docs/operator/configuration.md lists the variables.",
    )
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")
    try:
        django.setup()
    except (ImproperlyConfigured, ValueError, OSError) as error:
        return failed(name, str(error), advice)
    public = os.environ.get("OPTGRADE_PUBLIC_URL", "")
    found = checks.run_checks(include_deployment_checks=public.startswith("https://"))
    if errors := [each.msg for each in found if each.is_serious() and not each.is_silenced()]:
        return failed(name, " ".join(errors), advice)
    if settings.DEBUG:
        return warning(name, "Debug pages are on and reveal settings.", "Unset OPTGRADE_DEBUG.")
    if public.startswith("http://"):
        return warning(
            name,
            f"{public} is served without TLS.",
            "Before students sign in, add a TLS proxy and give OPTGRADE_PUBLIC_URL its address.",
        )
    if doubts := [each.msg for each in found if not each.is_silenced()]:
        return warning(name, " ".join(doubts), advice)
    return ok(name, "Django's checks pass.")
