"""The sandbox image: what goes into it, its tag, and its build on first use."""

import hashlib
import io
import os
import sys
import tarfile
import tempfile
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import IO

from docker.errors import APIError, DockerException, NotFound
from filelock import FileLock

from worker.sandbox.base import Progress, SandboxUnavailable
from worker.sandbox.docker import failed_builds, run_pip
from worker.sandbox.docker.client import Client, configured_proxies, logins_for
from worker.sandbox.docker.downloads import Downloads
from worker.sandbox.docker.engine import FAULTS

PYTHON = "/opt/venv/bin/python"
LIBRARIES = ("numpy", "scipy", "tqdm")
DOCKERFILE = Path(__file__).with_name("Dockerfile")
GUEST = Path(__file__).parents[2] / "guest"
LOG_LINES_IN_ERROR = 8
BUILDER_NOISE = ("--->", "Removing intermediate")
PIP_INSTALL = b"/opt/venv/bin/pip install"

_failures = failed_builds.Failures()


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

    def ensure(self, api: Client, progress: Progress) -> None:
        """Build the image unless the engine has it. Of processes that race, one builds."""
        if _exists(api, self.tag):
            return
        downloads = Downloads() if self.wheel_dir else Downloads.of_this_host(configured_proxies())
        # With other settings or wheels it is another build, and need not wait.
        sources = (self.wheel_dir, *self._wheels(), *downloads.settings.items())
        build = (self.tag, sources, downloads.certificates)
        _refuse_too_soon(build, progress)
        progress(f"Building the sandbox image {self.tag}. The first time takes a few minutes.")
        with FileLock(_lock_path(api)):
            if not _exists(api, self.tag):
                # Another thread may have failed while this one waited.
                _refuse_too_soon(build, progress)
                try:
                    self._build(api, downloads, progress)
                except SandboxUnavailable as error:
                    _failures.add(build, str(error))
                    raise
        _failures.forget(build)

    def _build(self, api: Client, downloads: Downloads, progress: Progress) -> None:
        if self.wheel_dir and not self._wheels():
            raise self._failure(f"OPTGRADE_WHEEL_DIR is {self.wheel_dir}, which holds no wheels.")
        log: list[str] = []
        try:
            for event in self._events(api, downloads):
                if "error" in event:
                    raise DockerException(event["error"])
                for line in _lines(event):
                    log.append(run_pip.hidden(line, downloads.settings))
                    if line.startswith(("Step ", "Pulling from", "Collecting", "Installing")):
                        progress(log[-1][:80])
        except FAULTS as error:
            cause = error.explanation if isinstance(error, APIError) else error
            log.append(run_pip.hidden(str(cause or type(error).__name__), downloads.settings))
            remedy = failed_builds.remedy("\n".join(log))
            last = [line for line in log if line != remedy and not line.startswith(BUILDER_NOISE)][
                -LOG_LINES_IN_ERROR:
            ]
            # Not chained: the request's address holds the build's arguments.
            raise self._failure(
                "\n".join(filter(None, [*last, remedy, *downloads.notes]))
            ) from None

    def _events(self, api: Client, downloads: Downloads) -> Iterator[dict[str, str]]:
        if not _exists(api, self.base):
            api.logins, note = logins_for(self.base)
            downloads.notes.append(note)
        network = "none" if self.wheel_dir else None
        if downloads.on_loopback:
            if "Docker Desktop" in api.info().get("OperatingSystem", ""):
                downloads.rename_loopback("host.docker.internal")
            else:
                network = "host"
        files, arguments = self._libraries() | self.files, {"BASE_IMAGE": self.base}
        # With nothing to pass on, the build and its cached layers are those of the plain file.
        if downloads.settings or downloads.certificates:
            wrapped = b"python3 /libraries/run_pip.py " + PIP_INSTALL
            files["Dockerfile"] = files["Dockerfile"].replace(PIP_INSTALL, wrapped)
            files["libraries/run_pip.py"] = Path(run_pip.__file__).read_bytes()
            files["libraries/authorities.pem"] = downloads.certificates.encode()
            settings = downloads.settings | {"PIP_CERT": "/libraries/authorities.pem"}
            lines = "\n".join(f"{name}={value}" for name, value in settings.items())
            arguments |= dict.fromkeys(run_pip.CARRIERS, lines)
        with tempfile.TemporaryFile() as context:
            _write_context(context, files)
            yield from api.build(
                fileobj=context,
                custom_context=True,
                tag=self.tag,
                buildargs=arguments,
                network_mode=network,
                forcerm=True,
                decode=True,
            )

    def _libraries(self) -> dict[str, bytes]:
        offline = ["--no-index", "--find-links /libraries"] if self.wheel_dir else []
        files = {"libraries/requirements.txt": "\n".join([*offline, *self.requirements]).encode()}
        return files | {f"libraries/{wheel.name}": wheel.read_bytes() for wheel in self._wheels()}

    def _wheels(self) -> list[Path]:
        return sorted(self.wheel_dir.glob("*.whl")) if self.wheel_dir else []

    def _failure(self, cause: str) -> SandboxUnavailable:
        return SandboxUnavailable(
            f"The sandbox image could not be built from {self.base}:\n{cause}\n"
            "Without a network, set OPTGRADE_BASE_IMAGE to a local image with Python and "
            f"OPTGRADE_WHEEL_DIR to a folder of wheels for {' '.join(self.requirements)}. "
            "To grade without Docker, use --sandbox local."
        )


def _exists(api: Client, name: str) -> bool:
    try:
        api.inspect_image(name)
    except NotFound:
        return False
    return True


def _refuse_too_soon(build: Hashable, progress: Progress) -> None:
    if failure := _failures.standing(build):
        progress(f"The sandbox image's build is tried again in {failure.seconds_left:.0f} s.")
        raise SandboxUnavailable(failure.message)


def _lock_path(api: Client) -> Path:
    """One lock for each engine and user: a user may not be able to open another's file."""
    owner = repr((api.info()["DockerRootDir"], os.path.expanduser("~")))
    name = hashlib.sha256(owner.encode()).hexdigest()[:16]
    return Path(tempfile.gettempdir(), f"optgrade-image-{name}.lock")


def _write_context(target: IO[bytes], files: Mapping[str, bytes]) -> None:
    """World-readable files with no owner or date, whatever this host's umask."""
    with tarfile.open(fileobj=target, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    target.seek(0)


def _lines(event: dict[str, str]) -> list[str]:
    text = event.get("stream") or event.get("status") or ""
    for colour in ("\x1b[91m", "\x1b[0m"):
        text = text.replace(colour, "")
    return [line.strip() for line in text.splitlines() if line.strip()]
