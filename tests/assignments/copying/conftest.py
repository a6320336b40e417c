from tests.assignments.labs.conftest import api, grade, lab, parts, send, unvetted  # noqa: F401
