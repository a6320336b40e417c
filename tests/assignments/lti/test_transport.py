"""The guard on outgoing requests. Names are resolved by a stand-in, and only the mock is called."""

import gzip
import socket

import pytest
from django.core.exceptions import ImproperlyConfigured

from assignments.lti.wire import transport
from assignments.lti.wire.problems import PlatformError
from assignments.lti.wire.services import fetch_object
from grader.environment import host_names
from tests.lms import Answer, Lms

NAME = "platform.example.com"
PUBLIC = "93.184.216.34"


@pytest.fixture
def network(monkeypatch):
    """What `NAME` stands for, and the connections that were wanted. None of those is made."""
    addresses, wanted, real = [], [], socket.getaddrinfo

    def resolve(host, *args, **options):
        if host == "127.0.0.1":
            return real(host, *args, **options)
        if host != NAME or not addresses:
            raise socket.gaierror("No such name")
        return [(0, 0, 0, "", (each, 0)) for each in addresses]

    def connect(address, *args):
        wanted.append(address)
        raise ConnectionRefusedError

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    monkeypatch.setattr(socket, "create_connection", connect)
    return addresses, wanted


def problem_of(url, **options):
    with pytest.raises(PlatformError) as caught:
        fetch_object(url, **options)
    return caught.value.problem


@pytest.mark.parametrize(
    "private",
    [
        *("127.0.0.1", "0.0.0.0", "10.1.2.3", "192.168.0.1", "169.254.0.1", "100.64.0.1"),
        *("224.0.0.1", "::1", "fd00::1", "fe80::1", "::ffff:10.1.2.3", "64:ff9b::a01:203"),
    ],
)
def test_a_name_with_a_private_address_is_not_called(network, private):
    addresses, wanted = network
    addresses += [PUBLIC, private]
    assert (problem_of(f"https://{NAME}/keys"), wanted) == ("address", [])


def test_the_address_that_was_checked_is_the_one_called(settings, network):
    addresses, wanted = network
    addresses.append(PUBLIC)
    assert problem_of(f"http://{NAME}/") == "address"
    assert problem_of(f"https://{NAME}/") == "unreachable"
    addresses[0], settings.OPTGRADE_LTI_PRIVATE_HOSTS = "10.1.2.3", [NAME]
    assert problem_of(f"http://{NAME}/") == "unreachable"
    assert wanted == [(PUBLIC, 443), ("10.1.2.3", 80)]


def test_loopback_needs_the_operators_leave(settings, lms):
    assert fetch_object(f"{lms.url}/keys")
    settings.OPTGRADE_LTI_PRIVATE_HOSTS = []
    assert problem_of(f"{lms.url}/keys") == problem_of(f"https{lms.url[4:]}/keys") == "address"
    assert len(lms.requests) == 1


def test_the_leave_names_hosts(monkeypatch):
    monkeypatch.setenv("HOSTS", "Moodle.example.edu, 10.0.0.1 [fd00::1]")
    assert host_names("HOSTS") == ["moodle.example.edu", "10.0.0.1", "fd00::1"]
    monkeypatch.setenv("HOSTS", "moodle.example.edu:8080")
    with pytest.raises(ImproperlyConfigured, match="no scheme or port"):
        host_names("HOSTS")


def test_a_proxy_is_used_and_is_no_way_round_the_check(settings, lms, network, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for scheme in ("http", "https"):
        monkeypatch.setenv(f"{scheme}_proxy", lms.url)
    settings.OPTGRADE_LTI_PRIVATE_HOSTS = [NAME]
    assert fetch_object(f"http://{NAME}/keys")["keys"]
    assert lms.requests[0].headers["Host"] == NAME
    settings.OPTGRADE_LTI_PRIVATE_HOSTS = []
    network[0].append("10.1.2.3")
    assert problem_of(f"https://{NAME}/keys") == "address"


def test_a_redirect_is_followed_only_within_the_origin(lms):
    def redirect(status, to):
        lms.interfere = lambda r: r.path == "/moved" and Answer(status, b"", {"Location": to})

    redirect(302, "/keys")
    assert fetch_object(f"{lms.url}/moved", "token")["keys"]
    assert lms.requests[-1].headers["Authorization"] == "Bearer token"
    assert problem_of(f"{lms.url}/moved", posted={"a": 1}) == "elsewhere"
    with Lms(dict) as other:
        for target in (f"{other.url}/keys", "/moved", "http://["):
            redirect(307, target)
            assert problem_of(f"{lms.url}/moved") == "elsewhere"
    assert other.requests == []


def test_an_answer_is_limited_in_size_and_in_time(lms, monkeypatch):
    large = b'{"a": "%s"}' % (b"a" * 5000)
    lms.interfere = lambda request: Answer(200, gzip.compress(large), {"Content-Encoding": "gzip"})
    assert fetch_object(lms.url)
    monkeypatch.setattr(transport, "ANSWER_SECONDS", -1)
    assert problem_of(lms.url) == "unreachable"
    monkeypatch.setattr(transport, "MAX_BYTES", 1000)
    assert problem_of(lms.url) == "unreadable"
