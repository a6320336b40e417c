"""Hands Compose what only this host's files say of its proxy, indexes and certificates.

    python3 scripts/compose_downloads.py

It sets the lines in .env and writes docker/certificates/host.pem. It needs nothing installed.
"""

import sys
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parents[1]


def write_settings(checkout: Path) -> None:
    from worker.sandbox.docker import run_pip
    from worker.sandbox.docker.downloads import Downloads

    downloads = Downloads.of_this_host({})
    settings = dict(downloads.settings)
    for name in settings.keys() & {*run_pip.PROXIES, *run_pip.INDEXES}:
        settings[name] = " ".join(map(run_pip.escaped, run_pip.addresses(settings, name)))
    if downloads.on_loopback:
        settings["OPTGRADE_BUILD_NETWORK"] = "host"
    file = checkout / ".env"
    file.touch(mode=0o600)
    lines = file.read_text(encoding="utf-8").splitlines()
    lines = [line for line in lines if line.partition("=")[0].strip() not in settings]
    lines += [f"{name}='{value}'" for name, value in settings.items()]
    file.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    print(f"Set in .env: {', '.join(settings) or 'nothing'}.", *downloads.notes, sep="\n")
    if downloads.certificates:
        (checkout / "docker/certificates/host.pem").write_text(downloads.certificates)
        print("Wrote docker/certificates/host.pem.")


if __name__ == "__main__":
    # The package's own __init__ would import numpy, which a Compose host need not have.
    package = sys.modules["worker.sandbox"] = ModuleType("worker.sandbox")
    package.__path__ = [str(ROOT / "worker/sandbox")]
    sys.path.insert(0, str(ROOT))
    write_settings(ROOT)
