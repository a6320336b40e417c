import pytest
from hypothesis import given
from hypothesis import strategies as st

from assignments.reporting import code_changes as module
from assignments.reporting.code_changes import code_changes
from assignments.reporting.source import LONGEST_LINE, MOST_LINES, SourcePart


def files(texts):
    """Each character of a text becomes a line."""
    return [SourcePart(name, "".join(f"{row}\n" for row in rows)) for name, rows in texts.items()]


def edits(file):
    lines = (line for hunk in file.hunks for line in hunk if line.kind != "same")
    return [(line.kind, line.text, *(line.before or line.after)) for line in lines]


@pytest.mark.parametrize(
    ("before", "after", "pairs"),
    [
        ({"a.py": "abc"}, {"b.py": "xyz"}, [("a.py", "b.py")]),
        (
            {"v1/a.py": "abc", "v1/b.py": "def"},
            {"v2/a.py": "uvw", "v2/b.py": "def"},
            [("v1/a.py", "v2/a.py"), ("v1/b.py", "v2/b.py")],
        ),
        (
            {"1/x/m.py": "abc", "1/y/m.py": "def"},
            {"2/x/m.py": "abc", "2/y/m.py": "def"},
            [("1/x/m.py", "2/x/m.py"), ("1/y/m.py", "2/y/m.py")],
        ),
        (
            {"old.py": "abcd", "plots.py": "mno"},
            {"new.py": "abce", "tools.py": "xyz"},
            [("old.py", "new.py"), ("plots.py", None), (None, "tools.py")],
        ),
        ({}, {"a.py": ""}, [(None, "a.py")]),
    ],
)
def test_files_are_paired_by_path_then_name_then_content(before, after, pairs):
    assert [file[:2] for file in code_changes(files(before), files(after))] == pairs


def test_a_new_cell_moves_nothing_after_it():
    before = [SourcePart("lab.ipynb", "a\n", 1), SourcePart("lab.ipynb", "b\nc\n", 2)]
    after = [before[0], SourcePart("lab.ipynb", "new\n", 2), SourcePart("lab.ipynb", "b\nd\n", 3)]
    [file] = code_changes(before, after)
    assert edits(file) == [("added", "new", 2, 1), ("removed", "c", 2, 2), ("added", "d", 3, 2)]


@pytest.mark.parametrize("steps", [0, 30, module.MOST_STEPS])
@given(before=st.text("abc", max_size=25), after=st.text("abc", max_size=25))
def test_the_edits_lead_from_one_to_the_other_however_few_steps_are_left(steps, before, after):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module._Matcher, "steps", steps)
        [file] = code_changes(files({"a.py": before}), files({"a.py": after}))
    gone = {line for kind, _, _, line in edits(file) if kind == "removed"}
    rows = [row for line, row in enumerate(before, 1) if line not in gone]
    for kind, text, _, line in edits(file):
        if kind == "added":
            rows.insert(line - 1, text)
    assert "".join(rows) == after
    assert file.added - file.removed == len(after) - len(before)


def test_the_largest_uploads_are_cut_and_still_counted():
    before = [f"x{n}" for n in range(19_000)]
    after = [row if n % 2 else "y" * 500 for n, row in enumerate(before)]
    [file] = code_changes(files({"a.py": before}), files({"a.py": after}))
    lines = [line for hunk in file.hunks for line in hunk]
    assert file.cut and len(lines) == MOST_LINES and file.added >= 9500
    assert max(len(line.text) for line in lines) == LONGEST_LINE + 1
