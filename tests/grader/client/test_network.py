"""Certificates and proxies, alike for the full command and the small client."""

import os
import socket
from types import SimpleNamespace

import httpx
import pytest
from typer.testing import CliRunner

from grader.cli.app import app
from grader.client import api, proxies
from grader.client import app as small
from grader.client.errors import ClientError
from tests.grader.client import network
from tests.grader.client.network import SITE_NAME, answering, serving

REMOTE = f"https://{SITE_NAME}"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    tls = network.self_signed(folder / "site.pem")
    network.self_signed(folder / "other.pem")
    with serving(network.site, tls) as port:
        url = f"https://localhost:{port}"
        yield SimpleNamespace(port=port, url=url, tls=tls, folder=folder, pem=folder / "site.pem")


@pytest.fixture(autouse=True)
def bare_environment(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.upper().endswith(("_PROXY", "_CA_BUNDLE")) or name.startswith("SSL_CERT"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("OPTGRADE_DATA_DIR", str(tmp_path))


@pytest.fixture(params=["full", "small"])
def login(request, monkeypatch, capsys):
    """The one line of the failure, or nothing."""

    def run(url, **settings):
        for name, value in settings.items():
            monkeypatch.setenv(name, str(value))
        words = ["login", url, "--token", "x", "--allow-http"]
        if request.param == "full":
            result = CliRunner().invoke(app, words, catch_exceptions=False)
            status, failure = result.exit_code, result.stderr
        else:
            status, failure = small.run(words, "0"), capsys.readouterr().err
        assert status == failure.count("\n") and "hunter2" not in failure
        return failure

    return run


@pytest.mark.parametrize("name", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_an_authority_is_trusted_once_either_variable_names_it(login, site, name):
    other = dict.fromkeys(["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"], site.folder / "other.pem")
    failure = login(site.url, **other)
    assert "Cannot trust the certificate" in failure and "SSL_CERT_FILE" in failure
    assert login(site.url, **{name: site.pem}) == ""


def test_a_certificate_must_bear_the_site_s_name(login, site):
    assert "mismatch" in login(f"https://127.0.0.1:{site.port}", SSL_CERT_FILE=site.pem)


def test_the_system_s_certificates_are_trusted(login, site, monkeypatch):
    def system(context):
        context.load_verify_locations(site.pem)

    monkeypatch.setattr("ssl.SSLContext.load_default_certs", system)
    assert login(site.url) == ""


@pytest.mark.parametrize(
    ("name", "file", "words"),
    [
        ("SSL_CERT_FILE", "absent.pem", "cannot be read"),
        ("REQUESTS_CA_BUNDLE", "site.key", "holds no PEM certificate"),
        ("SSL_CERT_DIR", "absent", "is no folder"),
    ],
)
def test_a_bad_certificate_setting_is_named(login, site, name, file, words):
    failure = login(site.url, **{name: site.folder / file})
    assert name in failure and words in failure
    with serving(network.site) as port:
        assert login(f"http://127.0.0.1:{port}") == ""


@pytest.mark.parametrize(
    ("name", "form", "kind"),
    [
        ("HTTPS_PROXY", "http://me:hunter2@127.0.0.1", network.tunnel),
        ("https_proxy", "127.0.0.1", network.tunnel),
        ("ALL_PROXY", "https://localhost", network.tunnel),
        ("ALL_PROXY", "socks5://127.0.0.1", network.socks),
        ("all_proxy", "socks://127.0.0.1", network.socks),
        ("HTTPS_PROXY", "socks5h://me:hunter2@127.0.0.1", network.socks),
    ],
)
def test_a_proxy_carries_the_request(login, site, name, form, kind):
    seen = []
    with serving(kind(site.port, seen), site.tls if form.startswith("https") else None) as port:
        assert login(REMOTE, SSL_CERT_FILE=site.pem, **{name: f"{form}:{port}"}) == ""
    assert SITE_NAME.encode() in seen[-1]
    assert any(sign in seen[0] for sign in (b"hunter2", b"Basic ")) == ("@" in form)


@pytest.mark.parametrize(
    ("scheme", "url", "talk", "words"),
    [
        ("http", REMOTE, answering(b"407 Proxy Authentication Required"), "407"),
        ("http", f"http://{SITE_NAME}", answering(b"407 Proxy Authentication Required"), "407"),
        ("http", REMOTE, lambda connection: None, "No answer"),
        ("https", REMOTE, lambda connection: connection.sendall(b"HTTP/1.1 400 Bad"), "reach"),
        ("socks5", REMOTE, lambda connection: connection.sendall(b"HTTP/1.1 400 Bad"), "SOCKS5"),
        # An HTTP proxy waits for the end of a request, and so never answers the greeting.
        ("socks5", REMOTE, network.head, "SOCKS5"),
    ],
)
def test_a_proxy_that_fails_is_named(login, site, monkeypatch, scheme, url, talk, words):
    if talk is network.head:
        monkeypatch.setattr(api, "TIMEOUT_SECONDS", 0.2)
    with serving(talk) as port:
        proxy = f"{scheme}://me:hunter2@127.0.0.1:{port}"
        failure = login(url, ALL_PROXY=proxy, SSL_CERT_FILE=site.pem)
    assert f"the proxy {scheme}://127.0.0.1:{port} (from ALL_PROXY)" in failure
    assert words in failure


@pytest.mark.parametrize("scheme", ["http", "socks5"])
def test_a_proxy_that_is_not_running_is_named(login, site, scheme):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        proxy = f"{scheme}://127.0.0.1:{unlistening.getsockname()[1]}"
        assert f"through the proxy {proxy}" in login(
            REMOTE, ALL_PROXY=proxy, SSL_CERT_FILE=site.pem
        )


def chosen(monkeypatch, **settings):
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    return proxies.proxy_for(httpx.URL(REMOTE))


@pytest.mark.parametrize(
    "value",
    [
        "socks4://127.0.0.1:1",
        "ftp://me:hunter2@127.0.0.1",
        "http://",
        " ",
        "http://127.0.0.1:port",
        "http://127.0.0.1:99999",
        "http://[::1",
        "http://me:hunter2#@127.0.0.1:1",
        "http://hunter2:12/34@127.0.0.1:1",
        "http://xn--:1",
    ],
)
def test_an_unusable_proxy_setting_is_named_and_not_quoted(monkeypatch, value):
    with pytest.raises(ClientError, match="The proxy in HTTPS_PROXY") as failure:
        chosen(monkeypatch, HTTPS_PROXY=value)
    assert "hunter2" not in str(failure.value)


def test_only_the_setting_that_applies_is_read(monkeypatch):
    unused = {"ALL_PROXY": "socks4://127.0.0.1:1", "HTTP_PROXY": "::", "NO_PROXY": "[::1],10/8,:"}
    assert chosen(monkeypatch, HTTPS_PROXY="127.0.0.1:2", **unused).url.port == 2
    for exempt in ("*", ".test", f"other, {SITE_NAME}"):
        assert chosen(monkeypatch, NO_PROXY=exempt) is None


def test_socks_without_its_package_is_explained(monkeypatch):
    monkeypatch.setattr(proxies, "find_spec", lambda name: None)
    with pytest.raises(ClientError, match="pip install socksio"):
        chosen(monkeypatch, ALL_PROXY="socks5://127.0.0.1:1")
