"""A course that is linked to a platform, as the subject of its routes. Nothing calls it."""

from assignments.lti.models import LtiKey
from assignments.lti.platforms.actions import register_platform
from tests.lms import key_pair

ADDRESS = "https://platform.example.com"


def linked(administrator, course):
    private, public = key_pair("tool")
    LtiKey.objects.create(private_pem=private, public_pem=public)
    addresses = dict.fromkeys(("issuer", "auth_url", "token_url", "keys_url"), ADDRESS)
    platform = register_platform(administrator, name="Platform", client_id="1", **addresses)
    context = platform.contexts.create(
        context_id="1", course=course, linked_by=administrator, members_url=ADDRESS
    )
    classmate = course.enrolments.get(user__email="student2@example.com").user
    member = context.members.create(subject="2", role="student", user=classmate)
    return {"lti-platform": platform.pk, "lti-member": member.pk}
