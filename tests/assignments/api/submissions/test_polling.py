from django.db import connection
from django.test.utils import CaptureQueriesContext


def test_a_poll_takes_three_queries_and_leaves_the_file_unread(api, student, submission):
    client = api(student)
    with CaptureQueriesContext(connection) as queries:
        run = client.get(f"/api/v1/submissions/{submission.pk}/").json()["current_run"]
    assert (run["state"], run["report"]) == ("waiting", None)
    assert len(queries) <= 3
    assert not [each for each in queries if '"content"' in each["sql"]]
