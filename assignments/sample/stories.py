"""What the sample students hand in: the catalogue's examples, as a class might write them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from random import Random

from reference.catalogue import get_task
from reference.examples import Example, Role, examples_of

# How many of the class have started each task. Later tasks are not due yet.
STARTED = {
    "dichotomy": 12,
    "golden-section": 18,
    "parabolic": 14,
    "armijo": 14,
    "gradient-constant": 10,
    "gradient-splitting": 8,
    "gradient-armijo": 6,
    "steepest-descent": 8,
    "newton": 5,
}
# These would keep a worker busy until a limit stops them.
SLOW_FINDINGS = {"timeout", "memory-limit", "call-limit", "uphill"}
COMMON_FAULTS = 4


@dataclass(frozen=True)
class Story:
    attempts: tuple[Role, ...]
    late: bool = False


STORIES = (
    Story((Role.WRONG, Role.HONEST)),
    Story((Role.HONEST,)),
    Story((Role.WRONG, Role.WRONG, Role.WRONG)),
    Story((Role.HONEST,), late=True),
    Story((Role.HONEST,)),
    Story((Role.IMPOSTOR,)),
    Story((Role.WRONG, Role.WRONG, Role.HONEST)),
    Story((Role.HONEST,)),
    Story((Role.WRONG,)),
    Story((Role.WRONG, Role.HONEST), late=True),
    Story((Role.HONEST,)),
)


@dataclass(frozen=True)
class Attempt:
    student: int
    """A place in the class list."""
    example: Example
    offset: timedelta
    """From the deadline, or from now if that is earlier."""


def attempts_at(slug: str, *, overdue: bool) -> Iterator[Attempt]:
    """The same on every installation. Only a task that is `overdue` has late work."""
    random, pools = Random(slug), _pools(slug)
    for student in range(STARTED[slug]):
        story = STORIES[(student + list(STARTED).index(slug)) % len(STORIES)]
        hours = random.uniform(6, 60) * (1 if story.late and overdue else -1)
        for number, role in enumerate(story.attempts, start=1):
            earlier = 2 * (len(story.attempts) - number)
            yield Attempt(student, random.choice(pools[role]), timedelta(hours=hours - earlier))


def _pools(slug: str) -> dict[Role, list[Example]]:
    quick = [each for each in examples_of(get_task(slug)) if each.finding not in SLOW_FINDINGS]
    pools = {role: [each for each in quick if each.role is role] for role in Role}
    # A class shares a few mistakes, which is what the dashboard is there to show.
    pools[Role.WRONG] += 2 * pools[Role.WRONG][:COMMON_FAULTS]
    return pools
