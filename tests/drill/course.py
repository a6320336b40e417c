"""Run as a program: makes the drill's course, linked to a platform whose roster has the students.

Its arguments are the platform's registration and an instructor's launch, as JSON. It prints JSON.
"""
# ruff: noqa: E402

import json
import os
import sys

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "grader.settings"
django.setup()

from django.utils import timezone

from assignments.accounts.models import User
from assignments.accounts.tokens import issue_token
from assignments.courses.actions import create_course
from assignments.labs.actions import create_lab
from assignments.lti.launching import Launch
from assignments.lti.linking import Founder
from assignments.lti.names import keep_name
from assignments.lti.platforms.actions import register_platform
from assignments.lti.tending import tend_all
from assignments.lti.wire.messages import Message
from assignments.publishing.actions import publish_task

registration, claims, points = map(json.loads, sys.argv[1:])
owner = User.objects.create_superuser("instructor@example.com")
course = create_course(owner, "Sample course")
# With the last attempt counted, the marks keep changing while the faults strike.
task = publish_task(owner, course, "golden-section", counted="last")
parts = [{"kind": "task", "task": slug, "points": worth} for slug, worth in points.items()]
lab = create_lab(owner, course, "Sample lab", parts=parts, counted="last").lab
keep_name(lab.assignment, "lab")

platform = register_platform(owner, **registration)
launch = Launch(0, platform, Message.model_validate(claims), timezone.now())
context = Founder(launch, owner).link(course)
tend_all()
students = context.members.filter(role="student")
tokens = {each.subject: issue_token(each.identity.holder)[1] for each in students}
print(json.dumps({"task": task.pk, "lab": lab.pk, "tokens": tokens}))
