import pytest
from django.core.paginator import Paginator as Plain
from django.db.models import Count, F
from django.db.models.functions import NullIf

from assignments import paging
from assignments.accounts.models import User
from assignments.dashboard.newest_first import NewestFirst, Rows


@pytest.fixture
def people(db, monkeypatch):
    monkeypatch.setattr(paging, "LONG", 0)
    User.objects.bulk_create(
        User(email=f"{n}@example.com", full_name="abc"[n % 3], language="a") for n in range(11)
    )
    return User.objects.all()


@pytest.mark.parametrize(
    "arranged",
    [
        lambda rows: rows.order_by("-id"),
        lambda rows: rows.order_by("full_name", "id").values_list("email", flat=True),
        lambda rows: rows.order_by(NullIf("full_name", F("language")).desc(nulls_last=True), "id"),
        lambda rows: rows.annotate(n=Count("enrolments")).order_by("n", "-id"),
        lambda rows: rows.order_by("email"),
    ],
)
def test_every_page_is_as_the_plain_pager_has_it(people, arranged):
    ours, plain = (kind(arranged(people), 3) for kind in (paging.Paginator, Plain))
    assert [list(page) for page in ours] == [list(page) for page in plain]


@pytest.mark.parametrize("names", ["a", "ab"])
@pytest.mark.parametrize("known", ["", "c"])
def test_parts_are_read_as_one_list(people, names, known):
    ids = people.order_by("-id").values_list("id", flat=True)
    parts = [Rows(people.filter(full_name=name)) for name in names]
    found = NewestFirst(parts, list(ids.filter(full_name=known)))
    whole = list(ids.filter(full_name__in=[*names, known]))
    assert (list(found), found[-1], found[20:30]) == (whole, whole[-1], [])
    assert [pk for page in paging.Paginator(found, 3) for pk in page] == whole
