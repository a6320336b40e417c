"""Whose certificates are trusted: the system's, and those that the environment names."""

import os
import ssl
import sys

import certifi

from grader.client.errors import ClientError

FILES = ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE")
FOLDERS = "SSL_CERT_DIR"


def trusted() -> ssl.SSLContext:
    context = _of_the_system()
    for name in FILES:
        if path := os.environ.get(name):
            _add(context, name, path)
    if listed := os.environ.get(FOLDERS):
        # As for OpenSSL, this is a list in which some folders may be absent.
        folders = list(filter(os.path.isdir, listed.split(os.pathsep)))
        if not folders:
            raise ClientError(f"{FOLDERS} names {listed}, which is no folder. Correct or unset it.")
        for folder in folders:
            _add(context, FOLDERS, folder)
    return context


def _of_the_system() -> ssl.SSLContext:
    if sys.platform == "darwin" or sys.platform == "win32":
        # OpenSSL sees neither the Keychain nor the roots that Windows fetches on demand.
        import truststore

        return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.load_default_certs()
    # A bare container has no certificates of its own.
    if not context.get_ca_certs() and not any(map(os.environ.get, (*FILES, FOLDERS))):
        context.load_verify_locations(certifi.where())
    return context


def _add(context: ssl.SSLContext, name: str, path: str) -> None:
    try:
        if os.path.isdir(path):
            context.load_verify_locations(capath=path)
        else:
            context.load_verify_locations(cafile=path)
    except OSError as error:
        unparsed = isinstance(error, ssl.SSLError)
        fault = "holds no PEM certificate" if unparsed else f"cannot be read: {error.strerror}"
        raise ClientError(f"{name} names {path}, which {fault}. Correct or unset it.") from None


def distrust_in(error: BaseException | None) -> str:
    """Why a certificate was refused, if that is what led to `error`."""
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return str(getattr(error, "verify_message", None) or error).rstrip(".") if error else ""
