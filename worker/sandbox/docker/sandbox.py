"""The Docker sandbox: one container for each submission."""

import logging
import os
import threading
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial

from reference.limits import Limits
from worker.guest.__main__ import FLAGS, SETTINGS
from worker.intake.program import Program
from worker.running.execution import Runner
from worker.sandbox.base import Progress, SandboxError, SandboxUnavailable
from worker.sandbox.docker import engine
from worker.sandbox.docker.client import BrokenContext
from worker.sandbox.docker.container import SCRATCH, SCRATCH_MB, Container, Launch, Transport
from worker.sandbox.docker.fitting import working_launch
from worker.sandbox.docker.image import PYTHON, Image
from worker.sandbox.docker.lease import sweep_containers
from worker.sandbox.docker.run_pip import hidden
from worker.sandbox.folders import sweep_folders
from worker.sandbox.session import open_session

logger = logging.getLogger(__name__)

GUEST_COMMAND = (PYTHON, *FLAGS, "/opt/optgrade/guest/__main__.py", "--scratch", SCRATCH)
GUEST_ENVIRONMENT = SETTINGS | {"HOME": SCRATCH}
OVERHEAD_MB = 192 + SCRATCH_MB
"""For the guest, its libraries and the scratch folder, on top of what a case may use."""


class DockerSandbox:
    """Reads `OPTGRADE_DOCKER_*`, `OPTGRADE_BASE_IMAGE` and `OPTGRADE_WHEEL_DIR`."""

    name = "docker"

    def __init__(self) -> None:
        self._image = Image.from_environment()
        self._runtime = os.environ.get("OPTGRADE_DOCKER_RUNTIME") or None
        self._transports = _transports_to_try()
        self._launch: Launch | None = None
        self._preparing = threading.Lock()

    @staticmethod
    def engine_answers() -> bool:
        return _silence() is None

    def prepare(self, progress: Progress) -> None:
        self._prepared(progress)

    def open(self, program: Program, limits: Limits) -> AbstractContextManager[Runner]:
        return open_session(partial(self.start_guest, limits), program, limits)

    def sweep(self) -> None:
        # A folder's lock also vouches for a worker on this host that is too stalled to renew.
        in_use = sweep_folders()
        try:
            with engine.connect(timeout=10) as api:
                sweep_containers(api, in_use)
        except engine.FAULTS as error:
            logger.warning("Leftover containers were not swept: %s", error)

    def start_guest(self, limits: Limits) -> Container:
        launch = self._prepared(logger.info)
        try:
            return Container(replace(launch, memory_mb=limits.memory_mb + OVERHEAD_MB))
        except SandboxError:
            # The image may have been pruned or the engine replaced: prepare anew next time.
            self._launch = None
            raise

    def _prepared(self, progress: Progress) -> Launch:
        with self._preparing:
            if (launch := self._launch) is None:
                launch = self._launch = self._prepare_engine(progress)
            return launch

    def _prepare_engine(self, progress: Progress) -> Launch:
        if silence := _silence():
            raise SandboxUnavailable(f"No Docker engine answers. {silence} Or use --sandbox local.")
        self.sweep()
        with engine.faults("prepare the sandbox"), engine.connect() as api:
            engine.check_host(info := api.info(), self._runtime)
            self._image.ensure(api, progress)
        wanted = Launch(
            self._image.tag,
            GUEST_COMMAND,
            GUEST_ENVIRONMENT,
            OVERHEAD_MB,
            self._transports[0],
            self._runtime,
            str(api.api_version),
        )
        return working_launch(wanted, self._transports, info)


def _silence() -> str | None:
    """What to do about an engine that does not answer. None if it does."""
    try:
        with engine.connect(timeout=5) as api:
            if api.ping():
                return None
    except BrokenContext as error:
        return str(error)
    except engine.FAULTS as error:
        if "Permission denied" in str(error):
            return (
                "Access to its socket is denied. Join the socket's group or, in a container under "
                "SELinux, set the security option label=disable."
            )
        if "fetching server API version" not in str(error):
            return f"{hidden(str(error), {}).rstrip('.')}. Check DOCKER_HOST and DOCKER_CERT_PATH."
    return "Start Docker, and check DOCKER_HOST and your right to use its socket."


def _transports_to_try() -> list[Transport]:
    chosen = os.environ.get("OPTGRADE_DOCKER_TRANSPORT") or "auto"
    if chosen == "auto":
        return list(Transport) if os.name == "posix" else [Transport.ATTACH]
    try:
        return [Transport(chosen)]
    except ValueError:
        raise SandboxUnavailable(
            f"OPTGRADE_DOCKER_TRANSPORT is {chosen!r}; it must be auto, socket or attach."
        ) from None
