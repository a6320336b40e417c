"""Runs pip inside an image's build, with the host's proxy, indexes and certificates.

    python3 run_pip.py PIP ARGUMENT...

A builder records every build argument in a layer's history, except the proxy variables, and the
classic builder has no secrets. So the settings come as lines of NAME=VALUE in the proxy variable
that pip has no use for. This file runs alone, on the standard library.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, unquote

# BuildKit takes the two for one, and the Docker client may fill in either.
CARRIERS = ("FTP_PROXY", "ftp_proxy")
PROXIES = ("http_proxy", "https_proxy")
INDEXES = ("PIP_INDEX_URL", "PIP_EXTRA_INDEX_URL")
NAMES = (*PROXIES, "no_proxy", *INDEXES, "PIP_TRUSTED_HOST", "PIP_CERT")
PUBLIC_AUTHORITIES = Path("/etc/ssl/certs/ca-certificates.crt")
# A shorter password would blot out parts of ordinary words. In an address it is hidden anyway.
SHORTEST_HIDDEN = 4

_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----[\w\s+/=]+-----END CERTIFICATE-----")
_REMEDIES = {
    r"No space left": "The engine's disk is full. See `docker system df`.",
    r"CERTIFICATE_VERIFY_FAILED": "The certificate of the index or the proxy is not trusted. Name "
    "its authority's PEM file in PIP_CERT or, under Compose, put it in docker/certificates/.",
    r"failed: 407": "The proxy refused the sign-in. Check the user and password in https_proxy.",
    r"ProxyError|proxy URL": "The proxy cannot be reached from a container, or refuses the index. "
    "Check https_proxy and no_proxy. `proxies` in Docker's config.json takes precedence.",
    r"NewConnectionError|NameResolutionError|timed out|Connection reset": "The package index "
    "cannot be reached. Set https_proxy to your proxy, or PIP_INDEX_URL to a mirror.",
    r"not a trusted or secure host": "The index is on plain http. Name it in PIP_TRUSTED_HOST.",
    r"from versions: \d|(?s:Looking in links.*No matching)": "No wheel of that version fits the "
    "base image's Python. Check OPTGRADE_BASE_IMAGE, and the folder of wheels or the mirror.",
    r"No matching distribution|HTTP error 40": "No such wheel was found. A folder of wheels must "
    "hold every one. An index or a proxy may have refused the sign-in: check PIP_INDEX_URL.",
}


def parsed(lines: str) -> dict[str, str]:
    pairs = (line.partition("=") for line in lines.splitlines())
    return {name: value.strip() for name, _, value in pairs if name in NAMES and value.strip()}


def split_address(address: str) -> tuple[str, str, str]:
    """Scheme, credentials and the rest. People leave `#`, `/` and `@` in passwords unescaped."""
    scheme, rest = address.split("://", 1) if re.match(r"\w+://", address) else ("http", address)
    # An `@` may also be in an index's path, after a host and before more of the path.
    if in_path := re.fullmatch(r"(?:([^/]*)@)?([\w.-]+(?::\d+)?/.*@.*/.+)", rest):
        return scheme.lower(), in_path[1] or "", in_path[2]
    credentials, _, place = rest.rpartition("@")
    return scheme.lower(), credentials, place


def escaped(address: str) -> str:
    scheme, credentials, place = split_address(address)
    user, colon, password = (quote(unquote(each), safe="") for each in credentials.partition(":"))
    sign_in = f"{user}{':' if colon else ''}{password}@" if credentials else ""
    return f"{scheme}://{sign_in}{place}"


def addresses(settings: Mapping[str, str], name: str) -> list[str]:
    value = settings.get(name, "")
    return value.split() if name == "PIP_EXTRA_INDEX_URL" else [value] * bool(value)


def hidden(text: str, settings: Mapping[str, str]) -> str:
    """Without the credentials of any address, nor the settings' passwords in any other place."""
    for name in (*PROXIES, *INDEXES):
        for address in addresses(settings, name):
            user, _, password = split_address(address)[1].partition(":")
            secret = password or user  # A token may stand for both.
            if len(secret) >= SHORTEST_HIDDEN:
                for form in (secret, unquote(secret), quote(unquote(secret), safe="")):
                    text = text.replace(form, "***")
    return re.sub(r"(?<=://)\S*@", "***@", text)


def certificates_in(place: Path) -> list[str]:
    """Of a file or a folder. A private key beside them is left behind."""
    files = sorted(filter(Path.is_file, place.rglob("*"))) if place.is_dir() else [place]
    return [each for file in files for each in _CERTIFICATE.findall(file.read_text("latin-1"))]


def remedy(output: str) -> str:
    return next((text for sign, text in _REMEDIES.items() if re.search(sign, output)), "")


def _environment(given: dict[str, str], scratch: Path) -> dict[str, str]:
    settings = dict(given)
    for name in (*PROXIES, "no_proxy"):
        # From the Docker client's configuration, whose addresses are meant for containers.
        if value := os.environ.get(name) or os.environ.get(name.upper()):
            settings[name] = value
    for name in settings.keys() & {*PROXIES, *INDEXES}:
        settings[name] = " ".join(map(escaped, addresses(settings, name)))
    if (folder := settings.pop("PIP_CERT", "")) and (own := certificates_in(Path(folder))):
        # pip trusts this file alone, and wheels may still come from a public host.
        public = certificates_in(PUBLIC_AUTHORITIES) if PUBLIC_AUTHORITIES.exists() else []
        bundle = scratch / "authorities.pem"
        bundle.write_text("\n".join([*own, *public, ""]))
        settings["PIP_CERT"] = str(bundle)
    kept = {name: value for name, value in os.environ.items() if name not in CARRIERS}
    return kept | settings | {"PIP_NO_INPUT": "1"}


def main(command: list[str]) -> int:
    given = parsed(os.environ.get(CARRIERS[0], ""))
    output = []
    with tempfile.TemporaryDirectory() as scratch:
        env = _environment(given, Path(scratch))
        with subprocess.Popen(
            command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
        ) as pip:
            for line in pip.stdout or ():
                output.append(hidden(line, env))
                print(output[-1], end="", flush=True)
    if pip.returncode:
        print(remedy("".join(output)))
    return pip.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
