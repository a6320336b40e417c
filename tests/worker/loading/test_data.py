"""Data is bounded, fresh for each case and kept inside the sandbox, whose paths stay unseen."""

import struct
import zipfile
import zlib

import pytest

from tests.worker.intake.packing import zipped, zipped_with_raw_name
from tests.worker.loading.labs import SANDBOXES, TASK, assert_solves, lab, trials, upload
from worker.grading import grade
from worker.intake import Upload, read_files, read_program
from worker.intake.limits import MAX_DATA_BYTES, MAX_DATA_FILE_BYTES, MAX_DATA_FILES

each_sandbox = pytest.mark.parametrize("sandbox", SANDBOXES, indirect=True)
READER = lab(start="open('needed.csv')")


def program_of(files):
    return read_program(upload(files), TASK.signatures)


@each_sandbox
def test_each_case_gets_a_fresh_copy(sandbox):
    places = "['out/left', '../left', '/content/left', 'C:\\\\left']"
    start = f"""
        assert open('n.txt').read() == '1'
        open('n.txt', 'a').write('2')
        for place in {places}:
            assert not os.path.exists(place)
            open(place, 'w')
            assert os.path.exists(place)
    """
    assert_solves(sandbox, {"m.py": lab("import os", start=start), "n.txt": "1"}, count=2)


@each_sandbox
def test_forgiven_paths_lead_nowhere_outside(sandbox, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("kept")
    start = f"""
        for way in ('{secret}', '../' * 30 + '{secret}', '/content/..{secret}'):
            for mode in 'rw':
                try:
                    open(way, mode)
                except OSError:
                    continue
                return None
    """
    assert_solves(sandbox, {"m.py": lab(start=start), f"../../..{tmp_path}/new.txt": "1"})
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [
        ("secret.txt", "kept")
    ]


@each_sandbox
def test_no_path_of_the_sandbox_is_shown(sandbox):
    start = "print(__file__, os.getcwd(), np.__file__, c); np.mean([]); from numpy import absent"
    files = {
        "lab/m.py": lab("import os, c, numpy as np", start=start, ratio="absent()"),
        "lab/c.py": "",
    }
    execution = trials(sandbox, files)[0].execution
    assert execution.output.startswith("lab/m.py lab numpy/__init__.py <module 'lab/c.py'")
    assert execution.error_message.endswith("(numpy/__init__.py)")
    assert not any(word.startswith("/") and word != "/" for word in execution.output.split())


def test_named_data_comes_first_and_all_of_it_is_bounded():
    crowd = {f"r/{n}/{n}.csv": "1" * 30_000 for n in range(300)}
    program = program_of(crowd | {"m.py": READER, "z/needed.csv": "1" * 500_000, "a.png": "1"})
    assert "z/needed.csv" in program.data and "a.png" not in program.data
    assert len(program.data) <= MAX_DATA_FILES and len(program.hints.folders) <= 100
    assert sum(map(len, program.data.values())) <= MAX_DATA_BYTES


def test_code_that_touches_no_file_gets_no_data():
    assert program_of({"m.py": lab(), "needed.csv": "1"}).data == {}


def test_data_that_is_too_large_is_named_with_the_limit(local_sandbox):
    work = upload({"m.py": READER, "needed.csv": bytes(MAX_DATA_FILE_BYTES + 1)})
    report = grade(TASK, work, seed=1, sandbox=local_sandbox)
    assert "needed.csv is not in the upload" in report.findings[0].message
    assert report.left_out[0].location.file == "needed.csv"
    assert "2 MB each" in str(report.left_out[0].text)


def test_a_file_and_a_folder_of_one_name_do_no_harm(local_sandbox):
    assert_solves(local_sandbox, {"m.py": READER, "needed.csv": "", "a.txt": "", "a.txt/b.txt": ""})


def test_a_folder_is_packed_with_its_small_data_only(tmp_path):
    for name in ("m.py", "c.json", "photo.png", ".secret.txt", "big.csv"):
        (tmp_path / name).write_bytes(b"#" * (MAX_DATA_FILE_BYTES + 1 if name == "big.csv" else 1))
    assert list(read_files(Upload.from_path(tmp_path)).data) == [f"{tmp_path.name}/c.json"]


@pytest.mark.parametrize("encoding", ["cp866", "cp1251", "utf-8"])
@pytest.mark.parametrize(
    "name",
    ["сам", "тип", "лр1", "ЛР1", "МО", "функции", "Ф", "шаг", "утилиты", "Лаба №1/общее", "ряд"],
)
def test_short_names_in_a_code_page(name, encoding):
    content = zipped_with_raw_name(f"{name}.py".encode(encoding), "")
    assert list(read_files(Upload("a.zip", content)).files) == [f"{name}.py"]


@pytest.mark.parametrize(("checked", "name"), [(b"m_.py", "мі.py"), (b"renamed.py", "m_.py")])
def test_the_unicode_path_field_counts_while_its_checksum_holds(checked, name):
    entry, field = zipfile.ZipInfo("m_.py"), struct.pack("<BI", 1, zlib.crc32(checked))
    entry.extra = struct.pack("<HH", 0x7075, len(field) + 7) + field + "мі.py".encode()
    assert list(read_files(Upload("a.zip", zipped({entry: ""}))).files) == [name]
