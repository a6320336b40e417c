"""How this host reaches a package index: the settings of pip and uv, in the names of pip's."""

import configparser
import netrc
import os
import re
import sys
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from worker.sandbox.docker.run_pip import (
    INDEXES,
    PROXIES,
    addresses,
    certificates_in,
    parsed,
    split_address,
)

SYSTEM = Path("/")
# Where Debian and Red Hat keep the authorities that an administrator has added.
ADDED_AUTHORITIES = ("usr/local/share/ca-certificates", "etc/pki/ca-trust/source/anchors")
BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE", "SSL_CERT_DIR")
PIP_OPTIONS = ("index-url", "extra-index-url", "trusted-host", "cert", "proxy")
LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\])(?=[:/]|$)")


@dataclass
class Downloads:
    settings: dict[str, str] = field(default_factory=dict, repr=False)
    """For `run_pip`. They may hold passwords."""
    certificates: str = field(default="", repr=False)
    notes: list[str] = field(default_factory=list)
    """What had to be left out. It matters only if the build fails."""

    @classmethod
    def of_this_host(cls, docker_proxies: Mapping[str, str]) -> "Downloads":
        found = cls()
        for source in (
            # What Compose hands to a worker, where proxy variables would concern more than builds.
            parsed(os.environ.get("OPTGRADE_DOWNLOADS", "")),
            _proxy_variables(),
            *map(found._uv_file, _uv_files()),
            found._pip_files(),
            _uv_variables(),
            _pip({name: os.environ.get(_variable(name), "") for name in PIP_OPTIONS}),
            docker_proxies,
        ):
            given = {name: " ".join(value.split()) for name, value in source.items()}
            found.settings |= {name: value for name, value in given.items() if value}
        found._keep_usable_addresses()
        found._read_certificates()
        return found

    @property
    def on_loopback(self) -> bool:
        """As a proxy that signs in for its user is, such as cntlm or Px."""
        every = (each for name in (*PROXIES, *INDEXES) for each in addresses(self.settings, name))
        return any(LOOPBACK.match(split_address(each)[2]) for each in every)

    def rename_loopback(self, host: str) -> None:
        pattern = re.compile(rf"(^|(?<=[/@])){LOOPBACK.pattern}")
        for name in self.settings.keys() - {"no_proxy"}:
            self.settings[name] = " ".join(
                pattern.sub(host, each) for each in self.settings[name].split(" ")
            )

    def _keep_usable_addresses(self) -> None:
        for name in sorted(self.settings.keys() & {*PROXIES, *INDEXES}):
            given = addresses(self.settings, name)
            if name in INDEXES:
                usable = [_signed_in(each) for each in given if re.match("(?i)https?://", each)]
            else:
                usable = [each for each in given if split_address(each)[0] in ("http", "https")]
            if len(usable) < len(given):
                self.notes.append(f"A build can use only the http and https addresses in {name}.")
            del self.settings[name]
            if usable:
                self.settings[name] = " ".join(usable)

    def _read_certificates(self) -> None:
        named = [self.settings.pop("PIP_CERT", "")]
        for variable in BUNDLE_VARIABLES:
            named += os.environ.get(variable, "").split(os.pathsep)
        added = [SYSTEM / folder for folder in ADDED_AUTHORITIES if (SYSTEM / folder).is_dir()]
        found: list[str] = []
        for place in (*(Path(os.path.expanduser(each)) for each in named if each), *added):
            try:
                held = certificates_in(place)
            except OSError as error:
                self.notes.append(f"The certificates in {place} were not read: {error.strerror}.")
                continue
            if not held and place.is_file():
                self.notes.append(f"{place} holds no certificate in PEM form.")
            found += held
        self.certificates = "".join(f"{each}\n" for each in dict.fromkeys(found))

    def _pip_files(self) -> dict[str, str]:
        sections: dict[str, dict[str, str]] = {"global": {}, "install": {}}
        for path in _pip_files():
            parser = configparser.RawConfigParser(strict=False)
            try:
                parser.read(path, encoding="utf-8-sig")
            except (configparser.Error, UnicodeError):
                # The error would quote the line, and so perhaps a password.
                self.notes.append(f"{path} is not a valid pip configuration, and was left out.")
                continue
            for section in filter(parser.has_section, sections):
                for name, value in parser.items(section):
                    sections[section][name.replace("_", "-").lstrip("-")] = value
        return _pip(sections["global"] | sections["install"])

    def _uv_file(self, path: Path) -> dict[str, str]:
        try:
            table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
            return _uv(table | table.get("pip", {}))
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            self.notes.append(f"{path} is not a valid uv configuration, and was left out.")
            return {}


def _proxy_variables() -> dict[str, str]:
    def either_case(name: str) -> str:
        return os.environ.get(name) or os.environ.get(name.upper(), "")

    proxies = {name: either_case(name) or either_case("all_proxy") for name in PROXIES}
    return proxies | {"no_proxy": either_case("no_proxy")}


def _variable(option: str) -> str:
    return f"PIP_{option.upper().replace('-', '_')}"


def _pip(options: Mapping[str, str]) -> dict[str, str]:
    settings = {_variable(name): options.get(name, "") for name in PIP_OPTIONS}
    return dict.fromkeys(PROXIES, settings.pop("PIP_PROXY")) | settings


def _pip_files() -> Iterator[Path]:
    """From the weakest, on any system."""
    chosen = os.environ.get("PIP_CONFIG_FILE", "")
    if chosen == os.devnull:
        return
    name = "pip.ini" if os.name == "nt" else "pip.conf"
    yield from (folder / "pip" / name for folder in _system_folders())
    yield from (SYSTEM / "etc" / name, SYSTEM / "Library/Application Support/pip" / name)
    if not os.path.exists(chosen):
        home = Path(os.path.expanduser("~"))
        yield from (
            home / ("pip" if os.name == "nt" else ".pip") / name,
            _user_folder() / "pip" / name,
        )
        yield home / "Library/Application Support/pip" / name
    yield Path(sys.prefix, name)
    if chosen:
        yield Path(chosen)


def _uv_files() -> list[Path]:
    if chosen := os.environ.get("UV_CONFIG_FILE"):
        return [Path(chosen)]
    folders = (SYSTEM / "etc", *_system_folders(), _user_folder())
    return [folder / "uv/uv.toml" for folder in folders]


def _system_folders() -> list[Path]:
    named = os.environ.get("PROGRAMDATA" if os.name == "nt" else "XDG_CONFIG_DIRS")
    return list(map(Path, named.split(os.pathsep))) if named else [SYSTEM / "etc/xdg"]


def _user_folder() -> Path:
    named = os.environ.get("APPDATA" if os.name == "nt" else "XDG_CONFIG_HOME")
    return Path(named or os.path.expanduser("~/.config"))


def _uv_variables() -> dict[str, str]:
    indexes = []
    for variable in ("UV_DEFAULT_INDEX", "UV_INDEX"):
        for entry in os.environ.get(variable, "").split():
            name, url = entry.split("=", 1) if re.match(r"[\w.-]+=", entry) else ("", entry)
            indexes.append({"name": name, "url": url, "default": variable == "UV_DEFAULT_INDEX"})
    return _uv(
        {
            "index": indexes,
            "index-url": os.environ.get("UV_INDEX_URL", ""),
            "extra-index-url": os.environ.get("UV_EXTRA_INDEX_URL", "").split(),
            "allow-insecure-host": os.environ.get("UV_INSECURE_HOST", "").split(),
        }
    )


def _uv(options: Mapping[str, Any]) -> dict[str, str]:
    main, extra = options.get("index-url", ""), list(options.get("extra-index-url", ()))
    for index in options.get("index", ()):
        if index.get("explicit"):
            continue
        prefix = "UV_INDEX_" + re.sub(r"\W", "_", index.get("name", "")).upper()
        user, password = (os.environ.get(f"{prefix}_{end}", "") for end in ("USERNAME", "PASSWORD"))
        url = _with_credentials(index["url"], user, password)
        if index.get("default"):
            main = url
        else:
            extra.append(url)
    trusted = [
        split_address(each)[2].rstrip("/") for each in options.get("allow-insecure-host", ())
    ]
    return {
        "PIP_INDEX_URL": main.strip(),
        "PIP_EXTRA_INDEX_URL": " ".join(extra),
        "PIP_TRUSTED_HOST": " ".join(trusted),
    }


def _signed_in(url: str) -> str:
    """Both installers look for an index's password in .netrc."""
    host = re.split("[:/]", split_address(url)[2])[0]
    with suppress(OSError, UnicodeError, netrc.NetrcParseError):
        # By name only: a `default` entry would hand its password to a public index.
        if entry := netrc.netrc(os.environ.get("NETRC")).hosts.get(host):
            return _with_credentials(url, entry[0], entry[2] or "")
    return url


def _with_credentials(url: str, user: str, password: str) -> str:
    scheme, credentials, place = split_address(url)
    if credentials or not (user or password):
        return url
    return f"{scheme}://{quote(user, safe='')}:{quote(password, safe='')}@{place}"
