import io
import json
import zipfile

import pytest

from assignments.submissions.fingerprints import fingerprint_of
from worker.intake import Upload

CODE = "# метод\ndef f(x):\n    return x\n"


def of(content, name="a.py"):
    return fingerprint_of(Upload(name, content))


def zipped(files, method=zipfile.ZIP_STORED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def notebook(output):
    outputs = [{"output_type": "stream", "name": "stdout", "text": output}]
    cell = {"cell_type": "code", "source": CODE, "outputs": outputs, "execution_count": len(output)}
    return json.dumps({"cells": [cell], "nbformat": 4}).encode()


@pytest.mark.parametrize(
    "content",
    [
        CODE.replace("\n", "\r\n").encode(),
        CODE.rstrip().encode(),
        *(CODE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1251")),
        zipped({"lab/b.py": CODE, "__MACOSX/._b.py": "x", "report.pdf": "%PDF"}),
    ],
    ids=range(6),
)
def test_saving_or_packing_again_is_the_same_work(content):
    assert of(content, "Копія (2).py") == of(CODE.encode())


def test_archives_and_notebooks_are_known_by_what_they_hold():
    files = {"a.py": CODE, "b.py": "y = 1\n", "data.csv": "1,2\n"}
    moved = {f"lab/{name}": files[name] for name in reversed(files)}
    assert of(zipped(files)) == of(zipped(moved, zipfile.ZIP_DEFLATED))
    assert of(notebook("1")) == of(notebook("22"))
    for change in ({"b.py": "y = 2\n"}, {"data.csv": "1,3\n"}, {"c.py": "z = 1\n"}):
        assert of(zipped(files | change)) != of(zipped(files))


def test_other_work_differs_even_if_it_cannot_be_read():
    contents = [CODE.encode(), CODE.replace("    ", "").encode(), b"\0\1" * 9, b"PK\3\4 cut short"]
    assert len({of(each) for each in contents}) == len(contents)
