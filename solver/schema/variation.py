"""How much driving and door times vary from the times as given."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from solver.base.limits import MAX_VARIATION
from solver.schema.base import Model


def _is_no_percentage(share: Any) -> Any:
    if isinstance(share, int | float) and MAX_VARIATION < share <= 100:
        raise ValueError(f"must be at most {MAX_VARIATION}; it is a share of the mean, so write 30% as 0.3")
    return share


Spread = Annotated[float, Field(strict=True, ge=0, le=MAX_VARIATION), BeforeValidator(_is_no_percentage)]


class Variation(Model):
    """Standard deviations of lognormal factors whose mean is 1. The defaults are a typical city's."""

    driving: Spread = 0.3
    """Each leg has a factor of its own."""
    service: Spread = 0.6
    """Each stop has a factor of its own, for its parking and service."""
    trip: Spread = 0.15
    """One factor for all of a trip's driving, parking and service: a slow driver, or rain."""
