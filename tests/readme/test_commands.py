"""The README's commands, as they are written. Each passage starts from an empty data folder."""

import pytest

from tests.readme.newcomer import ROOT, Newcomer
from tests.readme.passages import passages

pytestmark = pytest.mark.slow

README = passages((ROOT / "README.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize("commands", README, ids=lambda commands: commands[0].split("  ")[0])
def test_a_passage_works_on_a_fresh_install(commands, tmp_path, local_sandbox):
    newcomer = Newcomer(tmp_path)
    for command in commands:
        newcomer.type(command)


def test_the_ways_to_start_are_among_them():
    typed = "\n".join(command for commands in README for command in commands)
    for start in (
        "make run",
        "optgrade grade",
        "optgrade manage createsuperuser",
        "optgrade serve",
    ):
        assert start in typed


@pytest.mark.parametrize(
    "addition",
    [
        "```sh\n# A comment\nmake install\nmake \\\n  nothing-of-the-kind\n```",
        "```sh\n.venv/bin/optgrade starter no-such-task | cat\n```",
        "Then run `.venv/bin/optgrade\ntasks --no-such-option`.",
    ],
)
def test_a_command_that_does_not_work_is_caught(addition, tmp_path):
    [[*sound, broken]] = passages(addition)
    newcomer = Newcomer(tmp_path)
    for command in sound:
        newcomer.type(command)
    with pytest.raises(AssertionError, match="failed"):
        newcomer.type(broken)
