import pytest
from typer.testing import CliRunner

from grader.cli import verification
from grader.cli.app import app
from reference.examples import Example, Role


def verify(*arguments):
    return CliRunner().invoke(app, ["verify", *arguments, "--seeds", "2", "--jobs", "1"])


@pytest.mark.slow
def test_a_sound_task_passes_and_keeps_one_row_in_the_table(tmp_path):
    table = tmp_path / "soundness.md"
    table.write_text("# Soundness\n\n")
    for slug in ("golden-section", "stationary-point", "golden-section"):
        assert verify(slug, "--table", str(table)).exit_code == 0
    title, _, _, _, golden, stationary = table.read_text().splitlines()
    assert title == "# Soundness"
    assert golden.startswith("| `golden-section` | 2 | 7 | 100 |")
    assert stationary.endswith("| 100% | pass |")


def test_an_honest_example_that_loses_marks_fails_with_its_findings(monkeypatch):
    idle = Example("honest_idle", Role.HONEST, "def dichotomy(f, a, b, eps): return a", None)
    monkeypatch.setattr(verification, "subjects", lambda task: [idle])
    result = verify("dichotomy")
    assert result.exit_code == 1
    assert "FAIL honest_idle" in result.stdout
    assert "no-work" in result.stdout


def test_it_needs_a_task_or_all():
    result = verify()
    assert result.exit_code == 1
    assert "--all" in result.stderr
