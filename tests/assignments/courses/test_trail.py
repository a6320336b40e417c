import pytest
from django.urls import reverse
from django.utils import translation

from assignments.courses.models import TrailRewrite
from assignments.courses.trail import record


def test_events_cannot_be_rewritten(instructor, course):
    record(instructor, course, "roster.import", "Imported.")
    event = course.events.first()
    changes = (event.save, event.delete, course.events.all().delete, course.events.update)
    for change in changes:
        with pytest.raises(TrailRewrite):
            change()


def test_message_is_in_the_readers_language(instructor, course):
    # A sentence that Django's own catalogues translate.
    record(instructor, course, "roster.import", "Enter a valid email address.")
    with translation.override("uk"):
        assert course.events.first().message.startswith("Введіть")


def test_page_filters_by_kind_and_keeps_text_as_text(client, instructor, course):
    record(instructor, course, "roster.import", "Imported %(name)s.", name="<b>100%s</b>")
    record(instructor, course, "regrading.undo", "Went back.")
    client.force_login(instructor)
    text = client.get(reverse("course-audit", args=[course.pk]), {"kind": "roster"}).text
    assert "Imported &lt;b&gt;100%s&lt;/b&gt;." in text
    assert "Went back." not in text
