"""A course's link to a platform, which has been sent nearly all its marks. Nothing is called."""

from django.db import connection

from assignments.accounts.models import Credential, User
from assignments.courses.models import Course, Role
from assignments.lti.models import LtiColumn, LtiContext, LtiIdentity, LtiMember, LtiPlatform

SITE = "https://platform.invalid"
UNJOINED_EVERY = 20
JOIN = """
UPDATE assignments_enrolment e SET platform_credential_id = i.credential_id
FROM assignments_ltiidentity i WHERE i.user_id = e.user_id AND e.course_id = %(course)s
"""
# One in a hundred is owed, and one in a thousand was refused.
MARKS = """
INSERT INTO assignments_ltimark (column_id, subject, student_id, score, maximum, state, owed_since,
    due_at, tries, problem, detail)
SELECT c.id, i.subject, i.user_id, 75, 100,
    CASE WHEN (c.id + i.id) %% 1000 = 0 THEN 'refused'
        WHEN (c.id + i.id) %% 100 = 0 THEN 'owed' ELSE 'sent' END,
    now(), now() - random() * interval '7 days', 1, '', ''
FROM assignments_lticolumn c, assignments_ltiidentity i
WHERE c.context_id = %(context)s AND i.platform_id = %(platform)s
ORDER BY c.id
"""


def link_to_platform(instructor: User, course: Course, students: list[User]) -> None:
    urls = dict.fromkeys(("issuer", "auth_url", "token_url", "keys_url"), SITE)
    platform = LtiPlatform.objects.create(name="Sample platform", client_id=str(course.pk), **urls)
    context = LtiContext.objects.create(
        platform=platform, context_id="sample", course=course, linked_by=instructor
    )
    joined = [each for at, each in enumerate(students, start=1) if at % UNJOINED_EVERY]
    credentials = Credential.every.bulk_create(
        Credential(user=each, of_platform=True) for each in joined
    )
    LtiIdentity.objects.bulk_create(
        LtiIdentity(platform=platform, subject=str(each.user_id), user=each.user, credential=each)
        for each in credentials
    )
    LtiMember.objects.bulk_create(
        LtiMember(
            context=context,
            subject=str(each.pk),
            role=Role.STUDENT,
            full_name=each.full_name,
            email=each.email,
            user=each,
        )
        for each in students
    )
    LtiColumn.objects.bulk_create(
        LtiColumn(context=context, assignment=each, url=f"{SITE}/{each.pk}", points=each.points)
        for each in course.assignments.marked()
    )
    with connection.cursor() as cursor:
        cursor.execute(JOIN, {"course": course.pk})
        cursor.execute(MARKS, {"context": context.pk, "platform": platform.pk})
