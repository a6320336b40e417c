import io
import zipfile
from datetime import datetime
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assignments.bundles import zipping
from assignments.bundles.names import LONGEST_NAME, Names


@pytest.mark.parametrize("limits", [{}, {"MOST_ENTRIES": 2}, {"FURTHEST_OFFSET": 50}])
def test_zipfile_reads_it_back(monkeypatch, limits):
    for name, value in (limits | {"IN_MEMORY_BYTES": 10}).items():
        monkeypatch.setattr(zipping, name, value)
    files = {"Їжак/a.py": [b"x", b"\r\n\xff"], "empty": [], "large": [bytes(range(256))] * 999}
    moment = datetime(2030, 12, 31, 23, 59, 58)
    content = b"".join(zipping.zipped(zipping.Entry(n, moment, b) for n, b in files.items()))
    assert (b"PK\6\6" in content) == bool(limits)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert {n: archive.read(n) for n in archive.namelist()} == {
            name: b"".join(blocks) for name, blocks in files.items()
        }
        assert archive.getinfo("empty").date_time == (2030, 12, 31, 23, 59, 58)


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        ("../../x.py", "x.py"),
        ("C:\\work\\x.py", "x.py"),
        ("..", "unnamed"),
        (".py", "unnamed.py"),
        ("con.py", "con_.py"),
        ("NUL .tar.gz", "NUL_ .tar.gz"),
        ("console.py", "console.py"),
        ("a:b?.py. ", "a_b_.py"),
        ("x\u202eyp.exe", "x_yp.exe"),
        ("я" * 250 + ".ipynb", "я" * 34 + ".ipynb"),
    ],
)
def test_a_file_name(wanted, name):
    assert Names().file(wanted, "") == name


def test_names_differ_whatever_the_case_and_the_form():
    names = Names("index.csv")
    wanted = ("Йосип", "И\u0306осип", "йосип.", "INDEX.CSV")
    given = [names.folder(each, "m") for each in wanted]
    assert given == ["Йосип", "Йосип (m)", "йосип (m 2)", "INDEX.CSV (m)"]


@given(st.lists(st.text() | st.sampled_from(["aux", "😀" * 50, "COM1.x"]), max_size=4), st.text())
def test_any_name_is_one_safe_step(wanted, mark):
    names = Names()
    made = [make(each, mark) for each in wanted for make in (names.file, names.folder)]
    assert len({each.lower() for each in made}) == len(made)
    for name in made:
        assert PureWindowsPath(name).parts == (name,) and not PureWindowsPath(name).is_reserved()
        assert len(name.encode("utf-16-le")) <= 2 * LONGEST_NAME and name == name.strip(". ")
