import os
import stat
import unicodedata
import zipfile

import pytest

from tests.worker.intake.packing import notebook, old_notebook, zipped, zipped_with_raw_name
from worker.intake import Cell, Rejection, Upload, check_limits, read_files
from worker.intake.locations import locate
from worker.intake.magics import as_python

TEXT = "# Метод золотого сечения\nЧисло = 'шаг'\n"


def files(content, name="lab.py"):
    return read_files(Upload(name, content)).files


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("cookie", [None, "utf-8", "cp1251", "latin-1", "utf-16", "rot13", "no"])
def test_encodings(cookie, end):
    text = f"# coding: {cookie}\n{TEXT}" if cookie else TEXT
    wide = ["utf-16", "utf-16-le", "utf-16-be", "utf-32"]
    for encoding in ["utf-8", "utf-8-sig", "cp1251", "cp866", "koi8-r", *wide]:
        for tail in (b"", b"\x1a" if encoding != "utf-32" else b""):
            assert files(text.replace("\n", end).encode(encoding) + tail) == {"lab.py": text}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("# Größe, méthode\n", "cp1252"),
        ("# Ділення відрізка, її межі\n", "cp1251"),
        ("# МЕТОД ДИХОТОМИИ\n", "cp1251"),
        ("ч = 1\n", "cp1251"),
        ("# coding: gbk\n# 黄金分割\n", "gbk"),
    ],
)
def test_code_pages(text, encoding):
    assert files(text.encode(encoding)) == {"lab.py": text}


def test_one_bad_byte_does_not_garble_utf8():
    assert files(TEXT.encode() + b"#\xff") == {"lab.py": TEXT + "#\ufffd"}


def test_clutter_data_and_links_are_skipped():
    link = zipfile.ZipInfo("lab/link.py")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    skipped = ["__MACOSX/lab/a.py", "lab/._a.py", "lab/.ipynb_checkpoints/a.ipynb", "lab/data.csv"]
    skipped += ["lab/e/pyvenv.cfg", "lab/e/Lib/os.py", "lab/.git/a.py", "lab/__pycache__/a.py"]
    content = zipped(dict.fromkeys([*skipped, link, "lab\\a.py", "lab/e/mine.py"], TEXT))
    assert files(content) == {"lab/a.py": TEXT, "lab/e/mine.py": TEXT}


@pytest.mark.parametrize("encoding", ["utf-8", "cp866", "cp1251", "NFD"])
def test_cyrillic_names(encoding):
    name = "Лабораторная/золотой.py"
    raw = unicodedata.normalize("NFD", name).encode() if encoding == "NFD" else None
    assert files(zipped_with_raw_name(raw or name.encode(encoding), TEXT)) == {name: TEXT}


def test_paths_stay_inside_and_apart():
    content = zipped({"../../a.py": "1", "/a.py": "2", "C:\\b\n<i>.py": "3"})
    assert files(content) == {"a.py": "1", "a (2).py": "2", "b__i_.py": "3"}


def test_content_decides_the_form():
    assert files(notebook("x = 1"), "lab.py") == {"lab.ipynb": "x = 1"}
    assert files(b"x = 1", "lab.ipynb") == files(b"x = 1", "lab.py.txt") == {"lab.py": "x = 1"}
    assert files(zipped({"a.txt": "def f(): 1", "b.txt": "1 2"})) == {"a.py": "def f(): 1"}
    assert files(zipped({"a.zip": zipped({"b.zip": zipped({"c.py": "1"})})})) == {"a/b/c.py": "1"}


def encrypted():
    content = bytearray(zipped({"a.py": TEXT}))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


REFUSED = {
    "encrypted": encrypted(),
    "damaged": zipped({"a.py": TEXT})[:-30],
    "compression": zipped({"a.py": TEXT}, zipfile.ZIP_BZIP2),
    "RAR": b"Rar!\x1a\x07\x00",
    "7z": b"7z\xbc\xaf\x27\x1c",
    "PDF": b"%PDF-1.7\n",
    "DOCX": zipped({"word/document.xml": ""}),
    "no Python": zipped({"data.csv": "1"}),
    "not a text": bytes(range(256)),
    "written in julia": notebook("x = 1", language="julia"),
    "a.ipynb cannot be read": zipped({"a.ipynb": notebook("x = 1")[:-9]}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cause(cause):
    check_limits(Upload("lab.py", REFUSED[cause]))
    with pytest.raises(Rejection, match=cause) as refusal:
        files(REFUSED[cause])
    assert refusal.value.finding.code == "unreadable-file"


def test_several_files_make_one_zip_whatever_their_order():
    parts = [("b.py", b"1"), ("data/я.bin", b"\0\xff")]
    assert Upload.from_files(parts) == Upload.from_files(parts[::-1])
    assert b"\0\xff" in Upload.from_files(parts).content
    assert Upload.from_files(parts[:1]) == Upload("b.py", b"1")


def test_a_folder_gives_its_own_code_only(tmp_path):
    root = tmp_path / "lab"
    (root / "venv/lib").mkdir(parents=True)
    for name in ("outside.py", "lab/a.py", "lab/venv/lib/b.py", "lab/data.csv"):
        (tmp_path / name).write_text("x = 1")
    os.truncate(root / "data.csv", 10**8)
    os.mkfifo(root / "pipe.py")
    links = {"out.py": "../outside.py", "up": "..", "self": ".", "loop": "loop", "in.py": "a.py"}
    for name, target in links.items():
        (root / name).symlink_to(target)
    assert list(read_files(Upload.from_path(root)).files) == ["lab/a.py", "lab/in.py"]


@pytest.mark.parametrize(
    ("cell", "python"),
    [
        ("%matplotlib inline\n!echo it's (\nx = !ls\nf?\n??f\npip install a\nb", "\n" * 6 + "b"),
        ("# timed\n%%time\nx = 1", "\n\nx = 1"),
        ("%%bash\nx=1\nls", "\n\n"),
        ("%time x = f()\ny = %time g()", "x = f()\ny = g()"),
        ("if x:\n    !ls", "if x:\n    pass"),
        ("!ls \\\n  -l\nx = 1", "\n\nx = 1"),
        ("%run lib/tools.py", "from lib.tools import *"),
        ("  x = 1\n  y = 2", "x = 1\ny = 2"),
        ("x = (a\n% b\n!= c)", None),
        ("x = a \\\n%b", None),
        ("s = '''\n%time\n!ls\nwhy?\n'''", None),
        ("x = a != b  # why?", None),
        ("s = '(' # (\n%pwd", "s = '(' # (\n"),
    ],
)
def test_magics(cell, python):
    assert as_python(cell) == (cell if python is None else python)


def test_places_in_a_notebook_are_the_students_own():
    sources = read_files(Upload("a", b"\xef\xbb\xbf" + notebook("a = 1\n", "b = 2\n%time c = 3")))
    place = locate(sources, "a.ipynb", 4)
    assert (place.cell, place.line, place.source) == (3, 2, "%time c = 3")
    assert read_files(Upload("a", old_notebook("a\nb"))).cells == {"a.ipynb": (Cell(1, 1, 2, 7),)}


def test_writefile_makes_a_module():
    content = notebook("%%writefile m.py\na = 1", "%%writefile -a m.py\nb = 2")
    assert files(content)["m.py"] == "a = 1\nb = 2\n"
