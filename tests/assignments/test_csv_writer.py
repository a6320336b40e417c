import csv
import io
import subprocess
import sys

import pytest

from assignments.csv_writer import csv_chunks


def read_back(row: list[str | float | None], delimiter: str = ",") -> list[str]:
    text = b"".join(csv_chunks([row], marked=False)).decode()
    (cells,) = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    return cells


@pytest.mark.parametrize("delimiter", [",", ";"])
@pytest.mark.parametrize("text", ["=1+1", " +1", "-1", "@A1", "name;=1+1;x", 'a;"=1', "a,b; -1"])
def test_no_cell_is_a_formula_wherever_the_line_is_split(text: str, delimiter: str) -> None:
    cells = read_back([text, text], delimiter)
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_numbers_and_plain_text_are_left_alone() -> None:
    assert read_back([-1.5, None, "a-b; c", 'Зразок, "1"']) == ["-1.5", "", "a-b; c", 'Зразок, "1"']


def test_it_loads_no_django() -> None:
    program = "import sys, assignments.csv_writer; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
