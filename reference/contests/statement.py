"""The part of a contest's statement that follows from its rules."""

import re
from functools import cache
from pathlib import Path

from reference.catalogue import get_task
from reference.contests.rules import FUNCTION, Contest
from reference.translation import translator

_HERE = Path(__file__).parent


def statement(contest: Contest, language: str) -> str:
    """A line of the template that begins with `?name ` is kept only where `name` holds."""
    words = translator(language)
    holds = {contest.interface, *contest.oracles, *contest.offer.place}
    holds |= {"baselines"} if contest.baselines else set()
    values = {
        "signature": f"{FUNCTION}({', '.join(contest.parameters)})",
        "budget": contest.budget,
        "cheapest": contest.cheapest,
        "digits": contest.digits,
        "count": contest.hidden_count,
        "each": contest.problems,
        "families": "; ".join(
            contest.offer.families[name].name.render(words) for name in contest.families
        ),
        "accuracy": f"{contest.accuracy_marks:g}",
        "baselines": "\n".join(
            f"| {translator(language, slug)(get_task(slug).title)} (`{slug}`) | {marks:g} |"
            for slug, marks in contest.baselines.items()
        ),
        **contest.costs,
    }
    lines = (re.fullmatch(r"(?:\?(\S+) ?)?(.*)", line) for line in _template(language))
    text = "\n".join(line[2] for line in lines if line and line[1] in {None, *holds})
    return re.sub(r"<<(\w+)>>", lambda found: str(values[found[1]]), text) + "\n"


@cache
def _template(language: str) -> list[str]:
    return (_HERE / f"statement.{language}.md").read_text(encoding="utf-8").splitlines()
