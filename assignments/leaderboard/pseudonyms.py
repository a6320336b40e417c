"""Names on a leaderboard. Without the install's secret, one says nothing of whose it is."""

import hashlib
import hmac
from collections.abc import Callable
from functools import lru_cache, partial

from django.conf import settings

from assignments.publishing.models import Assignment

_QUALITIES = """
airy bold brisk broad calm clear cool crisp curved deep dry eager early even exact fair far fine
firm flat fresh gentle glad grand green high keen level light lively long lucid mild narrow neat
nimble open plain quick quiet rapid round sharp sheer silent silver sleek slow smooth snowy soft
solid spare steady steep still sunny swift tall tidy vast warm wide windy
""".split()  # noqa: SIM905
_THINGS = """
arc axis basin bay beacon boulder canyon cape cloud comet cone cove crater creek crest cube curve
delta dune field fjord forest glacier gorge grove gulf harbour helix island lagoon lattice ledge
marsh meadow mesa oasis orbit pass peak pebble plateau pond prism ravine reef ridge saddle shore
slope sphere spiral spring steppe strait stream summit tangent terrace tide trail tundra valley
vertex wave
""".split()  # noqa: SIM905
# With two words from 64 and a number, a name holds two halves of this many bits.
_HALF = 12
_MASK = (1 << _HALF) - 1
_ROUNDS = 8


def namer(contest: Assignment) -> Callable[[int], str]:
    """From a person's id, by a keyed permutation (Feistel's): no two share a name, and none
    depends on who else has entered."""
    purpose = f"pseudonyms:{contest.pk}".encode()
    key = hmac.digest(settings.OPTGRADE_SEED_SECRET.encode(), purpose, "sha256")
    return partial(_name, key)


# Enough for a few large contests. A ranking needs every name, since they order equals.
@lru_cache(maxsize=2**14)
def _name(key: bytes, person: int) -> str:
    beyond, low = divmod(person, 1 << 2 * _HALF)
    left, right = low >> _HALF, low & _MASK
    for turn in range(_ROUNDS):
        mixed = hashlib.blake2s(b"%d:%d" % (turn, right), key=key, digest_size=2).digest()
        left, right = right, left ^ (int.from_bytes(mixed, "big") & _MASK)
    quality, thing = divmod(left, len(_THINGS))
    return f"{_QUALITIES[quality]}-{_THINGS[thing]}-{(beyond << _HALF) + right}"
