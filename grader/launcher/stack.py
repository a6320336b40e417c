"""The order in which the stack comes up."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from django.conf import settings
from django.db import connection

from grader.launcher import broker, grading, site
from grader.launcher.claims import HOST, claim_folder, claim_port
from grader.launcher.errors import LaunchError
from grader.launcher.sandbox import best_sandbox
from grader.launcher.supervisor import Supervisor
from grader.launcher.web import web_service
from grader.paths import data_dir
from worker.sandbox.base import Progress, SandboxError


@dataclass(frozen=True)
class Ready:
    url: str
    folder: Path
    sandbox: str | None
    accounts: list[str]
    """Lines that say how to sign in."""


def run(
    port: int,
    *,
    sample: bool,
    classwork: bool,
    progress: Progress,
    announce: Callable[[Ready], None],
) -> NoReturn:
    """Run until an exception comes, and stop every process on its way out."""
    with ExitStack() as cleanup:
        folder = _claim_data(cleanup, sample)
        listener = cleanup.enter_context(claim_port(port))
        # Children read their settings from the environment, as this process is about to.
        os.environ["OPTGRADE_DATA_DIR"] = str(folder)
        os.environ.setdefault("OPTGRADE_PUBLIC_URL", f"http://{HOST}:{listener.getsockname()[1]}")
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")
        embedded = not os.environ.get("REDIS_URL")
        socket = cleanup.enter_context(broker.private_socket()) if embedded else None
        supervisor = Supervisor(folder / "logs", progress)
        cleanup.callback(supervisor.stop)
        if socket:
            os.environ["REDIS_URL"] = f"redis+socket://{socket}"
            supervisor.start(broker.broker_service(socket))

        site.set_up_database()
        supervisor.wait_until_all_answer()
        grading.require_broker()
        supervisor.start(web_service(listener))
        sandbox = _start_grading(supervisor, progress)
        accounts = site.sample_logins(classwork) if sample else site.first_account_advice()
        connection.close()
        supervisor.wait_until_all_answer()
        announce(Ready(f"http://{HOST}:{listener.getsockname()[1]}/", folder, sandbox, accounts))
        supervisor.watch()


def _claim_data(cleanup: ExitStack, sample: bool) -> Path:
    try:
        folder = data_dir()
        if sample and not os.environ.get("OPTGRADE_DATA_DIR"):
            # Trying the demo must not put sample data into a later `serve`.
            folder /= "demo"
        (folder / "logs").mkdir(mode=0o700, parents=True, exist_ok=True)
        cleanup.enter_context(claim_folder(folder))
    except OSError as error:
        raise LaunchError(
            f"The data folder cannot be used: {error}. Set OPTGRADE_DATA_DIR to another."
        ) from None
    return folder


def _start_grading(supervisor: Supervisor, progress: Progress) -> str | None:
    """With no sandbox there is no worker, so uploads wait and are not failed."""
    try:
        sandbox = best_sandbox(settings.OPTGRADE_SANDBOX, progress).name
    except SandboxError as error:
        progress(str(error))
        return None
    os.environ["OPTGRADE_SANDBOX"] = sandbox
    supervisor.start(grading.worker_service())
    return sandbox
