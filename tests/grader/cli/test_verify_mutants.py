import json

import pytest
from typer.testing import CliRunner

from grader.cli.app import app
from grader.cli.verify_mutants_report import publish
from reference.mutants import Kind, Mutant
from worker.marking.mutation import tally
from worker.marking.mutation.bench import Grading


def verify(*arguments):
    return CliRunner().invoke(
        app, ["verify", "golden-section", "--jobs", "1", *map(str, arguments)]
    )


def test_mutants_are_listed_stored_and_tabulated(tmp_path, monkeypatch):
    monkeypatch.setattr(tally, "is_bare", lambda finding: False)
    table, stored = tmp_path / "table.md", tmp_path / "mutants.json"
    table.write_text("| Another | table |\n")
    options = ("--count", 6, "--seeds", 2, "--list", "all", "--table", table, "--json", stored)
    result = verify("--mutants", *options)
    assert result.exit_code == 0
    assert "golden-section: 6 mutants" in result.stdout
    assert "within 10 points over 2 seeds" in result.stdout
    mutants = json.loads(stored.read_text())
    assert [len(each["scores"]) for each in mutants] == [2] * 6
    assert all(each["id"] in result.stdout and each["slip"] in result.stdout for each in mutants)
    other, gap, _, _, row = table.read_text().splitlines()
    assert (other, gap) == ("| Another | table |", "")
    assert row.startswith("| `golden-section` | 2 | 6 |")


def test_bare_findings_fail_the_command(monkeypatch):
    monkeypatch.setattr(tally, "is_bare", lambda finding: True)
    result = verify("--mutants", "--only", "reference/sign", "--count", 3, "--list", "bare")
    assert result.exit_code == 1
    assert "(100.0%) lead with a bare symptom" in result.stdout
    assert "reference/sign/" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["--count", 5], "go with --mutants"), (["--mutants", "--only", "nothing"], "No mutant")],
)
def test_options_that_make_no_sense_are_refused(arguments, cause):
    result = verify(*arguments)
    assert result.exit_code == 1
    assert cause in result.stderr


def test_the_steady_share_is_summed_over_the_tasks_and_the_unsteady_are_listed(capsys):
    def record(name, *scores):
        gradings = [Grading(seed, False, False, False, s) for seed, s in enumerate(scores)]
        return tally.MutantRecord(Mutant(name, "reference", Kind.SIGN, 1, "", ""), gradings)

    first = tally.Tally("first", 2, [record("lucky", 50, 100), record("survives", 100, 100)])
    second = tally.Tally("second", 2, [record("even", 40, 50)] * 3)
    publish([first, second], listed="unsteady", table=None, json_file=None)
    out = capsys.readouterr().out
    assert "In all, 3 of 4 marked down (75.0%) stay within 10 points over 2 seeds" in out
    assert "lucky" in out
    assert "even" not in out
