import re

from django.urls import reverse

from assignments.accounts.tokens import issue_token
from assignments.courses.ordering import ByName, groups_in
from assignments.dashboard.scope import enrolled
from assignments.invitations.actions import copy_links
from assignments.roster.actions import import_roster
from assignments.roster.reading import read_roster

ORDERED = ["Альфа", "бета", "Ґратка", "Єдність", "Ікс", "Ядро"]
SHUFFLED = [0, 4, 3, 5, 2, 1]


def import_class(instructor, course):
    rows = [f"{ORDERED[at]} Тест,s{n}@example.com,{ORDERED[at]}" for n, at in enumerate(SHUFFLED)]
    import_roster(instructor, course, read_roster("\n".join(["ПІБ,Email,Група", *rows]).encode()))


def test_every_list_goes_by_the_alphabet(client, instructor, course, assignment):
    import_class(instructor, course)
    client.force_login(instructor)
    headers = {"Authorization": f"Bearer {issue_token(instructor)[1]}", "Accept-Language": "uk"}
    routes = ["course-scores", "course-people", "course-attention", "api:course-gradebook"]
    routes += ["api:course-scores", "api:dashboard-grid", "api:dashboard-not-started"]
    urls = [reverse(route, args=[course.pk]) for route in routes]
    for url in [*urls, reverse("api:assignment-scores", args=[assignment.pk])]:
        answer = client.get(url, headers=headers)
        is_json = answer["Content-Type"] == "application/json"
        text = str(answer.json()) if is_json else answer.getvalue().decode()
        assert list(dict.fromkeys(re.findall(r"(\w+) Тест", text))) == ORDERED, url
    assert groups_in(course) == ORDERED
    assert [each.group for each in copy_links(instructor, course, str)] == ORDERED


def test_a_page_reads_only_its_own_rows(instructor, course, django_assert_num_queries):
    import_class(instructor, course)
    people = ByName(enrolled(course))
    with django_assert_num_queries(2):
        assert len(people) == 6
        assert [str(each.user) for each in people[2:4]] == ["Ґратка Тест", "Єдність Тест"]
    course.enrolments.filter(group="Ґратка").delete()
    assert [each.group for each in people[2:4]] == ["Єдність"]
