"""A person's browser on its way from the platform, and what the pages give it."""

import html
import re
from urllib.parse import parse_qsl, urlsplit

from django.test import Client

from assignments.accounts.models import User
from tests.lms import CLIENT, INSTRUCTOR, LEARNER, PICKING

FRAME = {"Sec-Fetch-Dest": "iframe"}


def said(response):
    return html.unescape(response.content.decode())


def hidden(response, name):
    return re.search(f'name="{name}" value="([^"]*)"', said(response))[1]


def opens(browser, course):
    """This page sends the course's staff on to their own."""
    page = browser.get(f"/courses/{course.pk}/total/")
    return page.status_code in (200, 302) and "sign-in" not in page.get("Location", "")


def member(subject, roles=(LEARNER,), **details):
    return {"user_id": subject, "roles": list(roles), "status": "Active", **details}


def refusing_scores(answer):
    return lambda request: request.path.endswith("scores") and answer


class Visit:
    """`claims` replace the launch's own, and None takes one away."""

    def __init__(self, lms, subject, roles=(LEARNER,), claims=None, *, browser=None, **link):
        self.lms, self.browser = lms, browser or Client()
        self._who, self._claims, self._link = (subject, list(roles)), claims or {}, link

    def begin(self, **extra):
        """The form that the platform would post, with its token not signed yet."""
        client_id = self._link.get("client_id", CLIENT)
        login = {"iss": self.lms.url, "client_id": client_id, "login_hint": "1", **extra}
        self.login = self.browser.post("/lti/login/", login)
        asked = dict(parse_qsl(urlsplit(self.login["Location"]).query))
        claims = self.lms.claims(asked["nonce"], *self._who, **self._link) | self._claims
        return asked["state"], {name: value for name, value in claims.items() if value is not None}

    def post(self, state, token, headers=None):
        """From another site, and so with none of our cookies."""
        response = Client().post(
            "/lti/launch/", {"state": state, "id_token": token}, headers=headers
        )
        assert not response.cookies
        if response.status_code == 303:
            self.arrival = response["Location"]
            return self.browser.get(self.arrival)
        return response

    def launch(self, headers=None):
        state, claims = self.begin()
        self.page = self.post(state, self.lms.sign(claims), headers)
        return self

    def choose(self, step, **fields):
        """On the page that the launch led to, in a window or in a frame."""
        data = {"step": step} | {name.replace("__", "-"): value for name, value in fields.items()}
        if 'name="ticket"' in said(self.page):
            data["ticket"] = hidden(self.page, "ticket")
            self.page = Client(enforce_csrf_checks=True).post("/lti/pick/", data)
        else:
            self.page = self.browser.post(self.arrival, data)
        return self

    def sign_in(self, email, password):
        form = {"username": email, "password": password, "next": self.arrival}
        self.page = self.browser.post("/sign-in/", form, follow=True)
        return self

    @property
    def path(self):
        return self.page["Location"]

    def read_on(self):
        """The text of the page to which the person is sent."""
        return said(self.browser.get(self.path))

    @property
    def user(self):
        return User.objects.get(pk=self.browser.session["_auth_user_id"])

    @property
    def is_in(self):
        return "_auth_user_id" in self.browser.session

    def opens(self, course):
        return opens(self.browser, course)

    def picked(self):
        """The items of the Deep Linking answer, whose signature the platform checks."""
        self.answer = self.lms.read_signed(hidden(self.page, "JWT"), self.lms.url)
        return self.answer[PICKING + "content_items"]


def picker(lms, subject="teacher", roles=(INSTRUCTOR,), claims=None, **link):
    return Visit(lms, subject, roles, lms.picking() | (claims or {}), **link).launch(FRAME)
