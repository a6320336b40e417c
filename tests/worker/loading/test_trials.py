"""Model-written files that once scored 0 for no fault of the method. Headers say what is right."""

import re
from pathlib import Path

import pytest

from reference.catalogue import get_task
from tests.graded import codes
from tests.worker.loading.labs import SANDBOXES
from worker.grading import grade
from worker.intake import Upload

FILES = sorted(Path(__file__).with_name("trials").iterdir())


@pytest.mark.parametrize("sandbox", SANDBOXES, indirect=True)
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_file_gets_what_its_header_says(sandbox, path):
    text = path.read_text(encoding="utf-8") if path.suffix == ".txt" else ""
    header = dict(re.findall(r"^# (task|expect): (.+)", text, re.MULTILINE))
    task, expect = get_task(header.get("task", "golden-section")), header.get("expect", "full")
    report = grade(task, Upload.from_path(path), seed=1, sandbox=sandbox)
    if expect == "full":
        assert report.score == 100, [each.message for each in report.findings]
    else:
        assert (report.score, codes(report)) == (0, re.findall(r" finding (\S+)", expect))
