import pytest
from rest_framework.test import APIClient

from assignments.accounts.tokens import issue_token


@pytest.fixture
def api(db):
    """A client with a person's token, or with none."""

    def api(user=None):
        client = APIClient()
        client.default_format = "json"
        if user:
            client.credentials(HTTP_AUTHORIZATION=f"Bearer {issue_token(user)[1]}")
        return client

    return api
