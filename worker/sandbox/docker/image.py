"""The sandbox image: what goes into it, its tag, and its build on first use."""

import hashlib
import io
import os
import sys
import tarfile
import tempfile
from collections import deque
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import IO

from docker import APIClient
from docker.errors import APIError, ImageNotFound
from filelock import FileLock

from worker.sandbox.base import Progress, SandboxUnavailable

PYTHON = "/opt/venv/bin/python"
LIBRARIES = ("numpy", "scipy", "tqdm")
DOCKERFILE = Path(__file__).with_name("Dockerfile")
GUEST = Path(__file__).parents[2] / "guest"
LOG_LINES_IN_ERROR = 8


def pins() -> list[str]:
    """The versions installed beside the worker, so that every sandbox gives the same numbers."""
    return [f"{name}=={version(name)}" for name in LIBRARIES]


@dataclass(frozen=True)
class Image:
    base: str
    files: dict[str, bytes]
    """The build context by path, less the wheels and the requirements."""
    requirements: tuple[str, ...]
    wheel_dir: Path | None

    @classmethod
    def from_environment(cls) -> "Image":
        official = f"python:{sys.version_info.major}.{sys.version_info.minor}-slim"
        files = {"Dockerfile": DOCKERFILE.read_bytes()}
        for path in sorted(GUEST.rglob("*.py")):
            files[path.relative_to(GUEST.parent).as_posix()] = path.read_bytes()
        wheel_dir = os.environ.get("OPTGRADE_WHEEL_DIR")
        return cls(
            base=os.environ.get("OPTGRADE_BASE_IMAGE") or official,
            files=files,
            requirements=tuple(pins()),
            wheel_dir=Path(wheel_dir) if wheel_dir else None,
        )

    @property
    def tag(self) -> str:
        content = repr((self.base, self.requirements, sorted(self.files.items())))
        return f"optgrade-sandbox:{hashlib.sha256(content.encode()).hexdigest()[:16]}"

    def ensure(self, api: APIClient, progress: Progress) -> None:
        """Build the image unless the engine has it. Of processes that race, one builds."""
        if self._exists(api):
            return
        progress(f"Building the sandbox image {self.tag}. The first time takes a few minutes.")
        with FileLock(_lock_path(api)):
            if not self._exists(api):
                self._build(api, progress)

    def _exists(self, api: APIClient) -> bool:
        try:
            api.inspect_image(self.tag)
        except ImageNotFound:
            return False
        return True

    def _build(self, api: APIClient, progress: Progress) -> None:
        log: deque[str] = deque(maxlen=LOG_LINES_IN_ERROR)
        with tempfile.TemporaryFile() as context:
            self._write_context(context)
            try:
                for event in api.build(
                    fileobj=context,
                    custom_context=True,
                    tag=self.tag,
                    buildargs={"BASE_IMAGE": self.base},
                    network_mode="none" if self.wheel_dir else None,
                    forcerm=True,
                    decode=True,
                ):
                    if "error" in event:
                        raise self._failure("\n".join([*log, event["error"]]))
                    for line in _lines(event):
                        log.append(line)
                        if line.startswith(("Step ", "Pulling from", "Collecting", "Installing")):
                            progress(line[:80])
            except APIError as error:
                raise self._failure(str(error.explanation or error)) from error

    def _write_context(self, target: IO[bytes]) -> None:
        offline = ["--no-index", "--find-links /libraries"] if self.wheel_dir else []
        requirements = "\n".join([*offline, *self.requirements]).encode()
        with tarfile.open(fileobj=target, mode="w") as archive:
            _add(archive, "libraries/requirements.txt", requirements)
            for wheel in self._wheels():
                _add(archive, f"libraries/{wheel.name}", wheel.read_bytes())
            for name, content in self.files.items():
                _add(archive, name, content)
        target.seek(0)

    def _wheels(self) -> list[Path]:
        if self.wheel_dir is None:
            return []
        wheels = sorted(self.wheel_dir.glob("*.whl"))
        if not wheels:
            raise self._failure(f"OPTGRADE_WHEEL_DIR is {self.wheel_dir}, which holds no wheels.")
        return wheels

    def _failure(self, cause: str) -> SandboxUnavailable:
        return SandboxUnavailable(
            f"The sandbox image could not be built from {self.base}:\n{cause}\n"
            "Without a network, set OPTGRADE_BASE_IMAGE to a local image with Python and "
            f"OPTGRADE_WHEEL_DIR to a folder of wheels for {' '.join(self.requirements)}. "
            "To grade without Docker, use --sandbox local."
        )


def _lock_path(api: APIClient) -> Path:
    """One lock for each engine and user: a user may not be able to open another's file."""
    owner = repr((api.info()["DockerRootDir"], os.path.expanduser("~")))
    name = hashlib.sha256(owner.encode()).hexdigest()[:16]
    return Path(tempfile.gettempdir(), f"optgrade-image-{name}.lock")


def _add(archive: tarfile.TarFile, name: str, content: bytes) -> None:
    """Add a world-readable file with no owner or date, whatever this host's umask."""
    member = tarfile.TarInfo(name)
    member.size = len(content)
    archive.addfile(member, io.BytesIO(content))


def _lines(event: dict[str, str]) -> list[str]:
    text = event.get("stream") or event.get("status") or ""
    for colour in ("\x1b[91m", "\x1b[0m"):
        text = text.replace(colour, "")
    return [line.strip() for line in text.splitlines() if line.strip()]
