"""A browser or an API client on a site."""

import httpx

from tests.processes import until


def visitor(url, token=None, session=None):
    return httpx.Client(
        base_url=url,
        headers={"Authorization": f"Bearer {token}"} if token else None,
        cookies={"sessionid": session} if session else None,
        trust_env=False,
        timeout=60,
    )


def sign_in(browser, email, password):
    """Returns the session's cookie."""
    browser.get("/sign-in/")
    proof = browser.cookies["csrftoken"]
    form = {"username": email, "password": password, "csrfmiddlewaretoken": proof}
    assert browser.post("/sign-in/", data=form).status_code == 302, f"{email} was refused"
    return browser.cookies["sessionid"]


def call(client, method, route, **request):
    response = client.request(method, f"/api/v1/{route}", **request)
    assert response.is_success, f"{method} {route}: {response.status_code} {response.text}"
    is_json = response.headers.get("Content-Type") == "application/json"
    return response.json() if is_json else response.content.decode("utf-8-sig")


def finished(staff, run):
    """The run, with its report, once a worker is through with it."""
    route = f"runs/{run}/"
    until(lambda: call(staff, "GET", route)["state"] in ("done", "failed"), f"run {run}")
    return call(staff, "GET", route)
