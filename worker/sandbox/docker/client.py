"""The SDK's client, made to outlive a stale or broken Docker configuration."""

import json
import shutil
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from docker import APIClient, auth
from docker.context import ContextAPI
from docker.errors import DockerException
from docker.utils import kwargs_from_env
from docker.utils.config import find_config_file

PROXY_KEYS = {"http_proxy": "httpProxy", "https_proxy": "httpsProxy", "no_proxy": "noProxy"}
# A helper may wait for a locked keyring for ever.
HELPER_SECONDS = 20


class Client(APIClient):
    """It takes nothing from config.json, where the SDK would fail on any entry that is wrong."""

    logins: Mapping[str, Any] = {}
    """By registry, for a build's base image."""

    @property
    def _general_configs(self) -> dict[str, None]:
        # Not empty, or the SDK would read the file after all.
        return {"unread": None}

    @_general_configs.setter
    def _general_configs(self, _: object) -> None:
        pass

    def _set_auth_headers(self, headers: dict[str, Any]) -> None:
        """The SDK would ask every credential helper about every registry."""
        if self.logins:
            headers["X-Registry-Config"] = auth.encode_header(dict(self.logins))


class BrokenContext(DockerException):
    pass


def address() -> dict[str, Any]:
    """The engine in DOCKER_HOST, else the current context's, as arguments for a client."""
    given: dict[str, Any] = dict(kwargs_from_env())
    if "base_url" in given:
        return given
    try:
        return dict(ContextAPI.kwargs_from_context()) | given
    except Exception as error:  # The SDK raises a bare one, among others.
        raise BrokenContext(
            f"The current Docker context cannot be read ({error}). "
            "Run `docker context use default`, or set DOCKER_HOST."
        ) from error


def context_fault() -> str:
    with suppress(DockerException):
        try:
            address()
        except BrokenContext as error:
            return str(error)
    return ""


def configured_proxies() -> dict[str, str]:
    with suppress(OSError, ValueError, AttributeError, KeyError, TypeError):
        every = _configuration()["proxies"]
        chosen = every.get(address().get("base_url")) or every["default"]
        return {name: chosen[key].strip() for name, key in PROXY_KEYS.items() if chosen.get(key)}
    return {}


def logins_for(image: str) -> tuple[dict[str, Any], str]:
    """Those for the image's registry, and a note on why there are none if they cannot be read."""
    registry = auth.resolve_repository_name(image)[0]
    key = auth.INDEX_URL if registry == auth.INDEX_NAME else registry
    logins, causes = {}, ["its credential helper does not answer"]

    def ask() -> None:
        try:
            if login := _login(registry):
                logins[key] = login
            causes.clear()
        except DockerException as error:
            causes[:] = [str(error)]
        except Exception as error:  # Its text may quote a password.
            causes[:] = [f"the file or a helper's answer is malformed: {type(error).__name__}"]

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    thread.join(HELPER_SECONDS)
    path = str(find_config_file() or "config.json")
    note = "".join(
        f"No sign-in for {registry} could be read from {path} ({cause}). If the "
        "image needs one, mend or remove `credsStore`, `credHelpers` or `auths` there, and run "
        "`docker login`."
        for cause in causes
    )
    return dict(logins), note


def _login(registry: str) -> Any:
    stated = _configuration()
    entries = {
        name: entry
        for name, entry in (stated.get("auths") or {}).items()
        if auth.resolve_index_name(name) == registry
    }
    helpers = {key: stated[key] for key in ("credsStore", "credHelpers") if stated.get(key)}
    config = auth.AuthConfig({"auths": auth.AuthConfig.parse_auth(entries, True), **helpers})
    helper = str(config.get_credential_store(registry) or "")
    if helper and not shutil.which(f"docker-credential-{helper}"):
        if plain := auth.AuthConfig({"auths": config.auths}).resolve_authconfig(registry):
            return plain
        raise DockerException(f"docker-credential-{helper} is not installed")
    return config.resolve_authconfig(registry)


def _configuration() -> Any:
    if not (path := find_config_file()):
        return {}
    with open(path, encoding="utf-8-sig") as file:
        return json.loads(file.read() or "{}")
