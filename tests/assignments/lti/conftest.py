"""A registered platform on loopback, and the sample course linked to its `term-1`."""

from datetime import timedelta

import pytest
from django.core.cache import cache
from django.utils import timezone
from pylti1p3.registration import Registration

from assignments.lti.launching import Launch
from assignments.lti.linking import Founder
from assignments.lti.models import LtiContext, LtiKey, LtiMark
from assignments.lti.platforms.actions import register_platform
from assignments.lti.tending import tend_all
from assignments.lti.wire.messages import Message
from assignments.uploads.actions import submit
from tests.assignments.api.conftest import api  # noqa: F401
from tests.assignments.lti.visits import Visit
from tests.lms import INSTRUCTOR, Lms, key_pair


@pytest.fixture(scope="module")
def server():
    with Lms(lambda: {"keys": [Registration.get_jwk(key_pair("tool")[1])]}) as running:
        yield running, dict(vars(running))


@pytest.fixture
def lms(server, settings, monkeypatch):
    """As new for each test. Only it may be called, and directly."""
    running, fresh = server
    for name, value in fresh.items():
        setattr(running, name, type(value)() if isinstance(value, list | dict) else value)
    settings.OPTGRADE_LTI_PRIVATE_HOSTS = ["127.0.0.1"]
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    cache.clear()
    return running


@pytest.fixture
def platform(lms, instructor):
    private, public = key_pair("tool")
    LtiKey.objects.create(private_pem=private, public_pem=public)
    return register_platform(instructor, **lms.registration())


@pytest.fixture
def context(lms, platform, course, instructor):
    """The instructor is its `teacher`. Its roster and columns are read only when a test asks."""
    message = Message.model_validate(lms.claims("", "teacher", [INSTRUCTOR]))
    launch = Launch(0, platform, message, timezone.now())
    linked = Founder(launch, instructor).link(course)
    later = timezone.now() + timedelta(days=1)
    LtiContext.objects.update(roster_due_at=later, columns_due_at=later, marks_due_at=later)
    return linked


@pytest.fixture
def arrive(lms, context):
    """The account of a student who has clicked the link to an assignment."""

    def arrive(subject="ann", name="golden-section"):
        claims = {"email": f"{subject}@example.com", "name": f"Sample {subject}"}
        return Visit(lms, subject, claims=claims, name=name).launch().user

    return arrive


@pytest.fixture
def ann(assignment, arrive):
    return arrive()


@pytest.fixture
def score(assignment, finish):
    def score(student, points, of=assignment):
        return finish(submit(student, of, "solution.py", f"x = {points}".encode()), points)

    return score


@pytest.fixture
def tend():
    """A worker's round, after every pause has passed. `due` names what else has fallen due."""

    def tend(*due):
        now = timezone.now()
        LtiContext.objects.update(paused_until=now, **{f"{name}_due_at": now for name in due})
        LtiMark.objects.update(due_at=now)
        tend_all()
        assert not LtiContext.objects.filter(held_until__gt=timezone.now()), "It met a fault"
        return LtiContext.objects.first()

    return tend
