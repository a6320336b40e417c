import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assignments.courses.actions import enrol
from assignments.labs.marks import give_mark
from assignments.labs.models import HandMark
from assignments.uploads.labs import hand_in_lab


@pytest.fixture
def marker(client, assistant):
    client.force_login(assistant)
    return client


def save(marker, page, *points, **fields):
    """Send a page's form, and follow."""
    data = {f"points-{at}": each for at, each in enumerate(points)}
    data |= {"version": page.context["version"], **fields}
    return marker.post(page.wsgi_request.get_full_path(), data, follow=True)


def at(page):
    return page.context["item"].student.full_name[-1], page.context["left"]


def test_stepping_through_one_part_of_one_group(marker, instructor, course, join, lab, parts, send):
    for name, group in (("c", "A"), ("a", "A"), ("d", "B"), ("b", "A")):
        send(by=enrol(instructor, course, join(name).email, group=group).user, pdf=b"%PDF")
    query = f"?group=A&part={parts.report.pk}"
    listed = marker.get(f"/labs/{lab.pk}/marking/{query}")
    first = marker.get(listed.context["first"].link + query)
    assert (at(first), first.context["back"]) == (("a", 3), "")
    assert all(each in first.text for each in ("Variant", "Working", "report.pdf"))

    second = marker.get(first.context["skip"])
    slip = save(marker, second, 4, 1, comment="Kept")
    assert at(slip) == ("b", 3) and "Kept" in slip.text and slip.context["form"].errors
    third = save(marker, slip, 3, 1)
    assert at(third) == ("c", 2)
    assert marker.get(third.context["back"]).context["form"]["points-0"].value() == 3

    skipped = save(marker, third, 2, 0)
    assert (at(skipped), skipped.context["skip"]) == (("a", 1), None)
    assert at(marker.get(skipped.context["back"])) == ("c", 1)
    assert "Left to mark: 0. Marked: 3." in save(marker, skipped, 1, 1).text


def test_a_colleagues_mark_is_shown_before_it_is_replaced(marker, parts, url, student, instructor):
    page = marker.get(url(parts.defence, route="lab-mark"))
    give_mark(instructor, parts.defence, student, [2], "Theirs")
    assert "Nothing was changed" in save(marker, page, action="take-back").text
    refused = save(marker, save(marker, page, "nan"), 1, comment="Mine")
    assert all(each in refused.text for each in ("Nothing was changed", "Theirs", "Mine"))
    assert HandMark.objects.get().points == [2]
    saved = save(marker, refused, 1, action="stay")
    assert HandMark.objects.get().points == [1]
    save(marker, saved, action="take-back")
    assert not HandMark.objects.exists()


def test_a_team_is_marked_whole_or_one_by_one(
    marker, parts, send, url, team_up, student, other_student
):
    send(pdf=b"ours")
    team_up(student, other_student)
    report = marker.get(url(parts.report, route="lab-mark"))
    assert report.context["form"]["whole_team"].value()
    mate = save(marker, save(marker, report, 3, 1, whole_team="on"), 2)
    assert (at(mate), mate.context["form"]["whole_team"].value()) == (("2", 1), False)
    assert (parts.report.marks.count(), parts.defence.marks.count()) == (2, 1)


def test_the_list_reaches_those_with_no_upload_and_survives_bad_filters(marker, lab, parts, url):
    address, link = f"/labs/{lab.pk}/marking/", url(parts.defence, route="lab-mark")
    assert link not in marker.get(address).text
    assert link in marker.get(f"{address}?state=any&search=student+1").text
    for query in ("?part=x&state=x&group=%00&after=x", f"?student={10**30}&page=x&search=%00"):
        assert (
            marker.get(address + query).status_code == marker.get(link + query).status_code == 200
        )


def test_a_file_is_only_ever_downloaded(marker, lab, parts, url, student):
    file = SimpleUploadedFile("<i>.html", b"<script>alert(1)</script>")
    attached = hand_in_lab(student, lab, attachments={parts.report.pk: file}).attachments.get()
    page, link = marker.get(url(parts.report, route="lab-mark")), f"/lab-attachments/{attached.pk}/"
    assert f'href="{link}"' in page.text and "<i>" not in page.text
    assert marker.get(link)["Content-Disposition"].startswith("attachment")
