from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from rest_framework.test import APIClient

STUDENT = "student@example.com"
OWN, STOLEN = "the student's password", "the impostor's password"


def choose(link, password):
    """The browser that the link signed in, if it worked."""
    browser = Client()
    page = browser.get(link, follow=True)
    if "no longer valid" in page.text:
        return None
    done = browser.post(page.redirect_chain[-1][0], {"password1": password, "password2": password})
    return browser if done.status_code == 302 else None


def shown(browser):
    page = browser.get("/")
    sections = page.context["sections"] if page.status_code == 200 else []
    return "".join(sorted(section["course"].title for section in sections))


class Person:
    """Whoever knows `password`, with a session and a token if it is right."""

    def __init__(self, password, email=STUDENT):
        self.browser, self.api, self.course = Client(), APIClient(), None
        self.browser.post("/sign-in/", {"username": email, "password": password})
        token = self.post("tokens/", email=email, password=password).json().get("token")
        self.api.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")

    @property
    def courses(self):
        """The titles that the session opens. The token must agree."""
        assert self.courses_by_token == shown(self.browser)
        return self.courses_by_token

    @property
    def courses_by_token(self):
        listed = self.get("courses/").get("results", [])
        return "".join(sorted(course["title"] for course in listed))

    def get(self, route):
        return self.api.get(f"/api/v1/{route}").json()

    def post(self, route, **body):
        return self.api.post(f"/api/v1/{route}", body, format="json")

    def patch(self, route, **body):
        return self.api.patch(f"/api/v1/{route}", body, format="json")

    def enrol(self, email=STUDENT, **fields):
        response = self.post("enrolments/", **{"course": self.course, "email": email} | fields)
        assert response.status_code == 201, response.text
        return response.json()

    def roster(self):
        file = SimpleUploadedFile("r.csv", f"Email\n{STUDENT}".encode())
        response = self.api.post(f"/api/v1/courses/{self.course}/roster/", {"file": file})
        assert response.status_code == 200

    def place(self, email=STUDENT):
        people = self.get(f"enrolments/?course={self.course}")["results"]
        return next(each for each in people if each["user"]["email"] == email)

    def change(self, who=STUDENT, **fields):
        return self.patch(f"enrolments/{self.place(who)['id']}/", **fields)

    def link(self, email=STUDENT):
        return self.post(f"enrolments/{self.place(email)['id']}/link/").json()["link"]

    def remove(self):
        assert self.api.delete(f"/api/v1/enrolments/{self.place()['id']}/").status_code == 204

    def code(self):
        return self.post(f"courses/{self.course}/join-code/").json()["code"]

    def admit(self, password, email=STUDENT, **fields):
        """Enrol somebody, and have `password` chosen at their link."""
        self.enrol(email, **fields)
        assert choose(self.link(email), password)
        return Person(password, email)
