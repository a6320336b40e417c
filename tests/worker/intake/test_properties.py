"""Any bytes give a program or a refusal that a report can hold."""

import json
import zipfile
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.worker.intake.packing import notebook, zipped
from tests.worker.intake.test_forms import CELLS, FORMS, PROJECT, TASK
from worker.intake import Rejection, Upload, read_program
from worker.intake.magics import as_python

SAMPLES = [content for content in FORMS.values() if len(content) < 10_000]
SAMPLES += [zipped(PROJECT, zipfile.ZIP_STORED), notebook(*CELLS)]
PIECES = ["%%time", "%%writefile a.py", "%time ", "!", "?", "\\", "'''", '"', "(", ")", "\n", " "]
PIECES += ["x", "=", "#", "\r", "\f", "\0", "\xa0", ";", "def golden_section(f, a, b, eps):"]
CODE = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
KEYS = ["cells", "worksheets", "cell_type", "source", "metadata", "language", "execution_count"]
JSON = st.recursive(
    st.none() | st.integers() | st.sampled_from(["code", "x = 1", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner),
    max_leaves=8,
)


def check(content, name="lab"):
    try:
        program = read_program(Upload(name, content), TASK.signatures)
    except Rejection as rejection:
        assert rejection.finding.message
        assert "\\u0000" not in rejection.finding.model_dump_json()
    else:
        assert program.entry in program.files
        for path, text in program.files.items():
            assert not {"", ".."} & set(path.split("/"))
            compile(text.encode().decode(), path, "exec")


@settings(max_examples=200)
@given(st.sampled_from([b"", b"PK\3\4", b'{"', b"\xff\xfe"]), st.binary(), st.text())
def test_arbitrary_bytes(start, content, name):
    check(start + content, name)


@settings(max_examples=500)
@given(st.sampled_from(SAMPLES), st.integers(0, 2**32))
def test_mutated_uploads(sample, seed):
    random = Random(seed)
    content = bytearray(sample)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(content))
        content[at : at + random.choice([0, 1, 1, 1, 9])] = random.randbytes(1)
    check(bytes(content))


@given(st.dictionaries(st.sampled_from(KEYS), JSON, min_size=1))
def test_arbitrary_json(document):
    check(json.dumps(document).encode())


@settings(max_examples=200)
@given(st.lists(CODE, max_size=3))
def test_arbitrary_cells(cells):
    assert all(as_python(cell).count("\n") == cell.count("\n") for cell in cells)
    check(notebook(*cells, CELLS[1]))
