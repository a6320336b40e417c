"""A seeded sample of slips, from each family of tasks: the first finding says why or where."""

import pytest

from grader.cli.verify_mutants import tallies_of
from reference.catalogue import get_task
from worker.marking.mutation.tally import BARE_SHARE, Fate

pytestmark = pytest.mark.slow

SLUGS = ("golden-section", "wolfe", "heavy-ball", "linear-cg", "newton-frozen", "adam")


def test_few_marked_down_mutants_lead_with_a_bare_symptom():
    tasks = [get_task(slug) for slug in SLUGS]
    options = {"count": 12, "seeds": 1, "sample_seed": 0, "only": "", "whole": False, "jobs": 1}
    tallies = list(tallies_of(tasks, **options))
    assert [record.mutant.id for each in tallies for record in each.having(Fate.ERROR)] == []
    marked = sum(len(each.having(Fate.MARKED_DOWN)) for each in tallies)
    bare = [record.mutant.id for each in tallies for record in each.bare]
    assert marked >= 40
    assert len(bare) <= BARE_SHARE * marked, bare
