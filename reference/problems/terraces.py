"""A mosaic of flat tiles at a few heights, on which the calls show an annealer's decisions.

Every temperature accepts a proposal on the floor, so the state is then known. None accepts a wall.
The ledges between them are accepted as often as the temperature says.
"""

import hashlib
import struct
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Vector

# No temperature up to 10,000 accepts this rise.
WALL = 1e6
HEIGHTS = (0.0, 0.2, 0.5, 1.0, 2.0, 4.0, WALL)
# Far smaller than the offsets of a frozen chain, so that each proposal finds a fresh height.
TILE = 1e-4
_PATTERN = np.repeat(HEIGHTS, (12, 3, 4, 4, 3, 3, 3)).tolist()


@dataclass(frozen=True)
class Terraces:
    key: int
    """Chooses the mosaic."""
    minimum: float

    def f(self, x: Vector) -> float:
        tile = struct.pack(f"<{x.size + 1}d", *(np.rint(x / TILE) + 0.0).tolist(), self.key)
        byte = hashlib.blake2b(tile, digest_size=1).digest()[0]
        return float(self.minimum + _PATTERN[byte % len(_PATTERN)])

    def point_at(self, height: float) -> Vector:
        """The first tile of this height along the first axis."""
        x = np.zeros(2)
        while self.f(x) != self.minimum + height:
            x = x + np.array([0.125, 0.0])
        return x

    @cached_property
    def minimiser(self) -> Vector:
        """One of many."""
        return self.point_at(0.0)
