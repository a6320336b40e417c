"""What one case may use."""

from pydantic import BaseModel, ConfigDict, PositiveFloat, PositiveInt


class Limits(BaseModel):
    """Limits for one case. Passing one ends the case; staying under it earns nothing."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    cpu_seconds: PositiveFloat = 2.0
    wall_seconds: PositiveFloat = 5.0
    calls: PositiveInt = 30_000
    memory_mb: PositiveInt = 256
    output_bytes: PositiveInt = 4_000_000
