"""The editor in Chromium: its keys and marks, and its draft when things go wrong."""

from contextlib import ExitStack

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from assignments.grading import runs
from assignments.practice.drafts import draft_of, save_draft
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from tests.e2e.visitor import Visitor, text_file
from tests.stack import Login

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]

SAVED_MS = 20_000


class Tab(Visitor):
    def button(self, name):
        return self.main.get_by_role("button", name=name, exact=True)

    def holds(self, text):
        expect(self.editor.locator(".cm-line")).to_have_text(text.split("\n"))

    def draft_is(self, status):
        expect(self.main.locator("#draft-status")).to_have_text(status, timeout=SAVED_MS)

    def comes_back(self):
        """As when its window gets the focus, which a headless browser never gives."""
        self.page.evaluate("dispatchEvent(new Event('focus'))")

    def saves(self, text, status="Draft saved"):
        self.write(text)
        self.comes_back()
        self.draft_is(status)


@pytest.fixture
def sign_in(live_server, password):
    def sign_in(context, user):
        Visitor(page := context.new_page()).sign_in(live_server.url, Login(user.email, password))
        page.close()

    return sign_in


@pytest.fixture
def tab(browser, live_server, site, client):
    """Opens the assignment on a new device of the student's, or `beside` another tab."""
    errors = []
    with ExitStack() as devices:

        def tab(beside=None, script="", **options):
            if beside:
                context = beside.page.context
            else:
                context = devices.enter_context(browser.new_context(**options))
                client.force_login(site.student)
                session = client.cookies.pop("sessionid")
                cookie = {"name": session.key, "value": session.value, "url": live_server.url}
                context.add_cookies([cookie])
            opened = Tab(context.new_page())
            opened.page.on("pageerror", lambda error: errors.append(error.message))
            opened.page.add_init_script(script or ";")
            opened.page.goto(f"{live_server.url}/assignments/{site.assignment.pk}/")
            return opened

        yield tab
    assert errors == []


@pytest.fixture
def stored(site):
    return lambda: draft_of(site.student, site.assignment).text


def test_a_draft_is_saved_unasked_and_follows_to_another_device(tab, stored):
    laptop = tab()
    laptop.write("a  =  'ї'")
    laptop.draft_is("Draft saved")
    assert stored() == "a  =  'ї'"
    assert laptop.page.evaluate("localStorage.length") == 0
    phone = tab()
    phone.holds("a = 'ї'")
    phone.write("b = 2")
    phone.page.reload()
    phone.holds("b = 2")
    phone.draft_is("Draft saved")
    laptop.comes_back()
    laptop.holds("b = 2")
    laptop.sees("a newer draft from another tab or device")


def test_tabs_that_disagree_leave_the_choice_to_the_person(tab, stored):
    first = tab()
    second = tab(beside=first)
    first.saves("one")
    second.saves("two", "Not saved")
    expect(second.main.locator("#rival pre")).to_have_text("one")
    assert stored() == "one"
    second.button("Keep the editor’s text").click()
    second.draft_is("Draft saved")
    assert stored() == "two"

    first.saves("three", "Not saved")
    first.page.reload()
    first.holds("two")
    first.button("Use the other version").click()
    first.holds("three")
    first.draft_is("Draft saved")
    assert (stored(), first.page.evaluate("localStorage.length")) == ("three", 0)

    second.saves("four", "Not saved")
    second.button("Use the other version").click()
    second.holds("three")
    second.button("Bring my text back").click()
    second.holds("four")


def test_text_typed_with_no_network_outlives_its_tab(tab, stored):
    first = tab()
    first.page.context.set_offline(True)
    first.saves("offline", "Not saved")
    first.sees("The site does not answer. Your text is kept in this browser")
    first.button("Submit").click()
    first.sees("Nothing was submitted. The site does not answer.")
    first.page.close()
    first.page.context.set_offline(False)
    second = tab(beside=first)
    second.holds("offline")
    second.draft_is("Draft saved")
    assert stored() == "offline"


def test_a_save_whose_answer_is_lost_is_not_taken_for_another_tab_s(tab, stored):
    def lose_answer(route):
        route.fetch()
        route.abort()

    only = tab()
    only.page.route("**/draft/", lose_answer, times=1)
    only.saves("first", "Not saved")
    assert stored() == "first"
    only.saves("second")
    assert stored() == "second"


def test_text_outlives_the_session_and_never_goes_to_the_next_person(tab, stored, site, sign_in):
    only = tab()
    Session.objects.all().delete()
    only.saves("mine", "Not saved")
    only.sees("You are no longer signed in. Your text is kept in this browser")
    expect(only.main.get_by_role("link", name="Sign in again")).to_be_visible()

    sign_in(only.page.context, site.classmate)
    only.button("Submit").click()
    only.sees("Nothing was submitted. You are no longer signed in.")
    expect(tab(beside=only).editor).to_contain_text("NotImplementedError")
    assert not site.classmate.drafts.exists()

    Session.objects.all().delete()
    sign_in(only.page.context, site.student)
    only.press("Submit")
    handed_in = Submission.objects.get()
    assert (handed_in.author, bytes(handed_in.content), stored()) == (site.student, b"mine", "mine")


def test_with_no_storage_either_the_person_is_told(tab):
    only = tab(script="Storage.prototype.setItem = () => { throw new Error('full') }")
    only.page.context.set_offline(True)
    only.saves("nowhere", "Not saved")
    only.sees("This browser cannot keep your text.")
    with only.page.expect_event("dialog") as asked:
        only.page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.accept()


def test_keys_lead_through_the_editor_and_back_to_earlier_texts(tab, site):
    submit(site.student, site.assignment, "a.py", b"attempt")
    save_draft(site.student, site.assignment, "draft", 0)
    only = tab()
    keys = only.page.keyboard
    only.button("Run").press("Shift+Tab")
    expect(only.editor).to_be_focused()
    keys.press("Tab")
    expect(only.button("Run")).to_be_focused()
    for key in ("Shift+Tab", "End", "Tab", "Escape", "Tab"):
        keys.press(key)
    expect(only.button("Run")).to_be_focused()
    assert only.code() == "    draft"

    only.button("Back to the starter").press("Enter")
    expect(only.editor).to_contain_text("NotImplementedError")
    only.button("Back to my last attempt").press("Enter")
    only.holds("attempt")
    only.button("Bring my text back").press("Enter")
    assert only.code() == "    draft"


def test_a_mark_follows_its_line_through_edits_made_while_it_ran(tab, full_report):
    only = tab()
    keys = only.page.keyboard
    only.write("\n".join("abcdefgh"))
    with only.page.expect_response("**/practice/"):
        keys.press("Control+Enter")
    keys.press("Control+Home")
    keys.type("new\n")
    runs.finish(runs.claim_next(), full_report(public="<b>text</b>"))
    marked = only.editor.locator(".failing")
    expect(marked).to_have_text("g")
    expect(marked).to_have_attribute("data-note", "First: <b>text</b>")
    only.main.get_by_role("link", name="line 7").click()
    keys.type("h")
    expect(marked).to_have_count(0)
    assert only.code().endswith("f\nhg\nh")


def test_the_plain_form_works_without_javascript(tab):
    only = tab(java_script_enabled=False)
    expect(only.button("Run")).to_have_count(0)
    only.field("Your files").set_input_files(text_file("a.py", "x = 1\n"))
    only.button("Upload and grade").click()
    only.sees("Your file is saved and waits for a worker.")
    assert bytes(Submission.objects.get().content) == b"x = 1\n"
