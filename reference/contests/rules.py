"""What an instructor decides about a contest. It is stored as JSON, so fields may only be added."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from reference.interfaces import OFFERS, Interface, Offer
from reference.text import say

PREFIX = "contest-"
TITLE = say("Contest").template
FUNCTION = "minimise"
# With constraints, a low value of f is no merit by itself.
INTERFACES = (Interface.UNCONSTRAINED, Interface.INTERVAL, Interface.LEAST_SQUARES)
MIN_BUDGET, MAX_BUDGET = 5, 5000
MAX_COST = 1000
MAX_PROBLEMS = 10
# A double holds 16, and computing f loses one or two.
MIN_DIGITS, MAX_DIGITS = 2, 14
# As many as one plot can tell apart.
MAX_BASELINES = 5

Name = Annotated[str, Field(max_length=100)]


class Contest(BaseModel):
    """No field has a default, so that a stored contest never follows a later release's."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    interface: Interface
    oracles: Annotated[tuple[Name, ...], Field(max_length=10)]
    costs: dict[Name, Annotated[int, Field(ge=1, le=MAX_COST, strict=True)]]
    """Of one call, by oracle."""
    budget: Annotated[int, Field(ge=MIN_BUDGET, le=MAX_BUDGET, strict=True)]
    """For each problem."""
    families: Annotated[tuple[Name, ...], Field(max_length=30)]
    problems: Annotated[int, Field(ge=1, le=MAX_PROBLEMS, strict=True)]
    """Hidden ones, of each family."""
    digits: Annotated[int, Field(ge=MIN_DIGITS, le=MAX_DIGITS, strict=True)]
    """The most that one problem earns."""
    baselines: dict[Name, Annotated[float, Field(ge=0, le=100, strict=True)]]
    """The marks for beating each, by its slug in the catalogue."""

    @property
    def offer(self) -> Offer:
        return OFFERS[self.interface]

    @property
    def parameters(self) -> tuple[str, ...]:
        return (*self.oracles, *self.offer.place, "budget")

    @property
    def hidden_count(self) -> int:
        return self.problems * len(self.families)

    @property
    def cheapest(self) -> int:
        return min(self.costs.values())

    @property
    def accuracy_marks(self) -> float:
        return round(100 - sum(self.baselines.values()), 6)

    @property
    def profile_digits(self) -> list[int]:
        """The tolerances of the data profiles, from the first digit to the last."""
        return sorted({1, *(-(-self.digits * third // 3) for third in (1, 2, 3))})

    def ranks_like(self, other: "Contest") -> bool:
        """Whether the digits reached under both can be compared."""
        return self.model_copy(update={"baselines": other.baselines}) == other
