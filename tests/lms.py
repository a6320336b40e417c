"""An LTI 1.3 platform on a loopback port, with the habits of Moodle and Canvas that break tools.

It knows nothing of Django, so it serves a test client and a whole running stack alike.
"""

import json
import secrets
import threading
import time
from contextlib import suppress
from datetime import datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import jwt
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from pylti1p3.dynamic_registration import generate_key_pair

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
PICKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/"
VOCABULARY = "http://purl.imsglobal.org/vocab/lis/v2/"
LEARNER, INSTRUCTOR = (f"{VOCABULARY}membership#{name}" for name in ("Learner", "Instructor"))
ASSISTANT = f"{VOCABULARY}membership/Instructor#TeachingAssistant"
CLIENT = "sample-client"
PAGE = 50


@cache
def key_pair(name):
    """The private and the public PEM."""
    return generate_key_pair(2048)


@cache
def private_key(name):
    pem = key_pair(name)[0].encode()
    return load_pem_private_key(pem, None, unsafe_skip_rsa_key_validation=True)


class Request(NamedTuple):
    method: str
    path: str
    query: dict
    headers: dict
    body: bytes


class Answer(NamedTuple):
    status: int = 200
    body: object = None
    """Bytes go as they are, anything else as JSON."""
    headers: dict = {}


SILENCE = Answer(0)
"""The connection is closed without a word."""


class Lms:
    """`tool_keys` returns the tool's key set. `interfere` may answer a request in its place."""

    def __init__(self, tool_keys):
        self.tool_keys, self.interfere, self.key = tool_keys, lambda request: None, "platform"
        self.requests, self.tokens, self.members, self.items = [], {}, [], {}
        self.scores, self.registrations, self.configuration, self.scopes = [], [], {}, {}
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.lms = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self._server.shutdown()
        self._server.server_close()

    def registration(self, client_id=CLIENT):
        urls = {f"{name}_url": f"{self.url}/{name}" for name in ("auth", "token", "keys")}
        return {"name": "Sample platform", "issuer": self.url, "client_id": client_id, **urls}

    def claims(self, nonce, subject, roles, context="term-1", name="", client_id=CLIENT):
        """Of a launch from a link, which has a column if it names an assignment."""
        grades = {
            "scope": [SCOPE + each for each in ("score", "lineitem", "lineitem.readonly")],
            "lineitems": f"{self.url}/{context}/items?type_id=7",
        }
        now = int(time.time())
        return {
            **{"iss": self.url, "aud": client_id, "iat": now, "exp": now + 60},
            **{"nonce": nonce, "sub": subject},
            CLAIM + "message_type": "LtiResourceLinkRequest",
            CLAIM + "version": "1.3.0",
            CLAIM + "deployment_id": "1",
            CLAIM + "roles": roles,
            CLAIM + "context": {"id": context, "title": f"Optimisation, {context}"},
            CLAIM + "resource_link": {"id": f"{context}-{name}"},
            CLAIM + "custom": {"assignment": name} if name else [],
            GRADES: grades | ({"lineitem": self.column(name, context)} if name else {}),
            ROSTER: {"context_memberships_url": f"{self.url}/{context}/members"},
        }

    def picking(self, **settings):
        """The claims that make a launch one of Deep Linking."""
        usual = {"deep_link_return_url": f"{self.url}/picked", "accept_multiple": True}
        return {
            CLAIM + "message_type": "LtiDeepLinkingRequest",
            PICKING + "deep_linking_settings": {"accept_types": ["ltiResourceLink"]}
            | usual
            | settings,
        }

    def sign(self, claims, key=None):
        return jwt.encode(claims, private_key(key or self.key), "RS256", {"kid": self.key})

    def read_signed(self, token, audience):
        """What the tool has signed, by the keys that it publishes now."""
        key = jwt.PyJWKSet.from_dict(self.tool_keys())[jwt.get_unverified_header(token)["kid"]]
        return jwt.decode(token, key, ["RS256"], audience=audience)

    def column(self, name, context="term-1", points=100):
        """Its address, which ends in a query as Moodle's do."""
        path = f"/{context}/items/{name}"
        url = f"{self.url}{path}?type_id=7"
        self.items.setdefault(path, {"id": url, "resourceId": name, "scoreMaximum": points})
        return url

    def gradebook(self, name, context="term-1"):
        """The last score of each person, as (given, maximum)."""
        own = [score for path, score in self.scores if path == f"/{context}/items/{name}"]
        return {each["userId"]: (each.get("scoreGiven"), each["scoreMaximum"]) for each in own}

    def asked(self, ending):
        return [each for each in self.requests if each.path.endswith(ending)]

    def answer(self, request):
        self.requests.append(request)
        if answer := self.interfere(request):
            return answer
        open_to_all = {"/keys": self._keys, "/token": self._token}
        open_to_all |= {"/configuration": self._configuration, "/register": self._register}
        if request.path in open_to_all:
            return open_to_all[request.path](request)
        token = request.headers.get("Authorization", "").removeprefix("Bearer ")
        scopes, header, kind = _demands(request)
        if token not in self.tokens or not scopes & self.scopes[token]:
            return Answer(401)
        if request.headers.get(header) != f"application/vnd.ims.{kind}+json":
            return Answer(400, {"status": 400, "reason": "Bad Request"})
        if request.path.endswith("/members"):
            return self._members(request)
        if request.path.endswith("/items"):
            return Answer(200, [x for at, x in self.items.items() if at.startswith(request.path)])
        path = request.path.removesuffix("/scores")
        if path not in self.items or request.query != {"type_id": "7"}:
            return Answer(404)
        if request.method == "PUT":
            self.items[path] = json.loads(request.body)
            return Answer(200, self.items[path])
        return self._score(path, json.loads(request.body))

    def _keys(self, request):
        key = jwt.algorithms.RSAAlgorithm.to_jwk(private_key(self.key).public_key(), as_dict=True)
        return Answer(200, {"keys": [key | {"kid": self.key}]})

    def _token(self, request):
        form = dict(parse_qsl(request.body.decode()))
        try:
            claims = self.read_signed(form["client_assertion"], f"{self.url}/token")
        except (jwt.PyJWTError, KeyError):
            return Answer(400, {"error": "invalid_client"})
        self.tokens[token := secrets.token_hex(8)] = claims["sub"]
        self.scopes[token] = {each.rpartition("/")[2] for each in form["scope"].split()}
        return Answer(200, {"access_token": token, "expires_in": 3600})

    def _members(self, request):
        start = int(request.query.get("From", 0))
        following = f'<{self.url}{request.path}?From={start + PAGE}>; rel="next"'
        headers = {"Link": following} if start + PAGE < len(self.members) else {}
        return Answer(200, {"members": self.members[start : start + PAGE]}, headers)

    def _score(self, path, score):
        def second(each):
            return int(datetime.fromisoformat(each["timestamp"]).timestamp())

        earlier = [x for at, x in self.scores if (at, x["userId"]) == (path, score["userId"])]
        if earlier and second(earlier[-1]) >= second(score):
            return Answer(409, b"Refusing score with an earlier timestamp")
        self.scores.append((path, score))
        return Answer(200, b"")

    def _configuration(self, request):
        offered = {
            "issuer": self.url,
            "authorization_endpoint": f"{self.url}/auth",
            "token_endpoint": f"{self.url}/token",
            "jwks_uri": f"{self.url}/keys",
            "registration_endpoint": f"{self.url}/register",
            "authorization_server": "127.0.0.1",
        }
        return Answer(200, offered | self.configuration)

    def _register(self, request):
        if request.headers.get("Authorization") != "Bearer sample-token":
            return Answer(401)
        self.registrations.append(json.loads(request.body))
        return Answer(201, self.registrations[-1] | {"client_id": "registered-client"})


def _demands(request):
    """The scopes of which its token needs one, and the header that names its media type."""
    if request.path.endswith("/members"):
        return {"contextmembership.readonly"}, "Accept", "lti-nrps.v2.membershipcontainer"
    if request.path.endswith("/items"):
        return {"lineitem", "lineitem.readonly"}, "Accept", "lis.v2.lineitemcontainer"
    if request.path.endswith("/scores"):
        return {"score"}, "Content-Type", "lis.v1.score"
    return {"lineitem"}, "Content-Type", "lis.v2.lineitem"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, body = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, url.path, dict(parse_qsl(url.query)), self.headers, body)
        status, content, headers = self.server.lms.answer(request)
        if not status:
            return
        content = content if isinstance(content, bytes) else json.dumps(content).encode()
        with suppress(OSError):
            self.send_response(status)
            for name, value in ({"Content-Length": len(content)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

    do_POST = do_PUT = do_GET

    def log_message(self, *args):
        pass
