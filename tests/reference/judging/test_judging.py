"""Model-written uploads that were once misjudged. Each file's header says what is right."""

import re
from pathlib import Path

import pytest

from tests.graded import codes, graded

UPLOADS = sorted(Path(__file__).parent.glob("uploads/*/*.py"))
RULES = {
    "at-most": lambda report, limit: report.score <= float(limit),
    "at-least": lambda report, limit: report.score >= float(limit),
    "finding": lambda report, code: code in codes(report),
    "no-finding": lambda report, code: code not in codes(report),
    "first": lambda report, code: codes(report)[:1] == [code],
    "step": lambda report, step: report.findings[0].step == int(step),
}


@pytest.mark.slow
@pytest.mark.parametrize("path", UPLOADS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_an_upload_is_judged_as_its_header_says(path):
    source = path.read_text(encoding="utf-8")
    header = dict(re.findall(r"^# (task|expect): (.+)", source, re.MULTILINE))
    rules = re.findall(r"(\S+) (\S+)", header["expect"].replace("full", "at-least 98"))
    report = graded(header["task"], source, seed=1)
    assert rules
    missed = [rule for rule in rules if not RULES[rule[0]](report, rule[1])]
    assert not missed, (report.score, [(each.code, each.message) for each in report.findings])
