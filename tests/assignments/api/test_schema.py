"""Requests generated from the OpenAPI schema, valid and not, never meet a server error."""

import pytest
import requests
import schemathesis
from django.db import connection, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode

from tests.assignments.access.labs import with_labs  # noqa: F401
from tests.assignments.access.test_permissions import callers, with_contest, world  # noqa: F401

pytestmark = pytest.mark.slow

EXAMPLES = {GenerationMode.POSITIVE: 5, GenerationMode.NEGATIVE: 4}
PEOPLE = ("instructor", "student")


def with_real_ids(node, real):
    """Random ids would find nothing, and no request would get past the lookup."""
    if isinstance(node, list):
        return [with_real_ids(each, real) for each in node]
    if not isinstance(node, dict):
        return node
    node = {key: with_real_ids(value, real) for key, value in node.items()}
    for name, field in node.get("properties", {}).items():
        if name in real and field.get("type") in ("integer", "string"):
            field["enum"] = [real[name]]
        elif name == "tasks" and field.get("items", {}).get("type") == "string":
            field["items"] = {"type": "string", "enum": ["dichotomy", "newton"]}
    return node


def path_values(path, real):
    subject = path.split("/")[3].removesuffix("s").replace("team", "lab-team")
    return {
        "id": real.get("trial" if "/trials/" in path else subject),
        "student_pk": real["student"],
        "other": real["submission"],
        "slug": real["task"],
        "run": real["current_run"],
        "case": real["case"],
        "plot": real["lab-plot" if subject == "lab-upload" else "plot"],
        "part": real["part"],
        "number": real["number"],
    }


def send(case, caller):
    """The status. Whatever the request did is undone, so the ids stay real."""
    parts = case.as_transport_kwargs(base_url="http://testserver")
    wanted = {key: parts.get(key) for key in ("params", "data", "json", "files", "headers")}
    sent = requests.Request(case.method, f"http://testserver{case.path}", **wanted).prepare()
    body = sent.body.encode(errors="surrogatepass") if isinstance(sent.body, str) else sent.body
    headers = dict(sent.headers) | caller.headers
    content_type = headers.pop("Content-Type", "")
    headers.pop("Content-Length", None)
    with transaction.atomic():
        response = caller.client.generic(
            case.method, sent.path_url, body or b"", content_type, headers=headers
        )
        if case.method != "GET" and response.status_code < 300:
            connection.check_constraints()
        transaction.set_rollback(True)
    return response.status_code


def statuses_of(operation, people):
    found = set()
    takes_input = operation.body or operation.query or operation.headers
    for mode, examples in EXAMPLES.items() if takes_input else [(GenerationMode.POSITIVE, 1)]:

        @seed(1)
        @settings(
            max_examples=examples,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(generation_mode=mode))
        def call(case):
            for person in people:
                status = send(case, person)
                assert status < 500, f"{operation.label}: {case.query!r} {case.body!r}"
                found.add(status)

        call()
    return found


@pytest.mark.usefixtures("with_labs", "with_contest")
def test_no_request_meets_a_server_error(client, world, callers):  # noqa: F811
    real = world | {"current_password": world["password"], "task": "dichotomy"}
    del real["password"], real["kind"]
    raw = with_real_ids(client.get("/api/v1/schema/").json(), real | {"comment": "Seen"})
    for methods in raw["paths"].values():
        for operation in methods.values():
            # `send` supplies the token and the path, so generation is spent on the rest.
            operation.pop("security", None)
            parameters = operation.get("parameters", [])
            operation["parameters"] = [each for each in parameters if each["in"] != "path"]
    paths = {path.format(**path_values(path, real)): each for path, each in raw["paths"].items()}
    schema = schemathesis.openapi.from_dict(raw | {"paths": paths})

    people = [callers[person] for person in PEOPLE]
    operations = [each.ok() for each in schema.get_all_operations()]
    found = {each.label: statuses_of(each, people) for each in operations}

    assert len(found) == sum(map(len, raw["paths"].values()))
    assert not [label for label, seen in found.items() if seen <= {401, 403, 404}]
