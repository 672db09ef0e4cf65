"""The choice of policy, and its settings."""

from typing import Annotated, Literal

from pydantic import Field

from solver.base import limits
from solver.schema.base import Flag, Model, addition, whole

PolicyName = Literal["vfa-2s", "vfa-cf", "lookahead", "myopic-heuristic", "myopic-exact", "oprd-pe"]
DEFAULT_POLICY: PolicyName = "vfa-2s"


class Options(Model):
    """Settings of the policy. Each policy reads the ones that concern it."""

    seed: Annotated[int, whole(0, limits.MAX_SEED)] = 0
    """The same request and seed give the same answer."""
    time_limit_ms: float = Field(2000, strict=True, ge=1, le=limits.MAX_TIME_LIMIT_MS)
    """The hard limit on solving."""
    effort: float = Field(1, strict=True, gt=0, le=limits.MAX_EFFORT)
    """Scales the search's work budget."""
    backend: Literal["auto", "mip"] = "auto"
    """`mip` solves the paper's full model with its cut loop; `auto` finds the same optimum faster."""
    scenarios: Annotated[int, whole(1, limits.MAX_SCENARIOS)] | None = None
    """How many futures to sample: 30 for VFA, and what `effort` affords, up to 200, for `lookahead`."""
    batch_size: Annotated[int, whole(1, limits.MAX_PARCELS)] = 15
    """VFA: the most parcels on one future trip."""
    batch_duration: float | None = Field(None, strict=True, gt=0, le=limits.MAX_MAGNITUDE)
    """VFA: the minutes that one future trip takes. If absent, it is estimated from the stops."""
    paper_batches: Flag = addition(False)
    """VFA: batches as published. Their estimate leaves out the way from the depot, and they may hold a parcel
    that it is too late to deliver."""
    discount: float = Field(0.8, strict=True, ge=0, le=1)
    """VFA: what a future delivery is worth beside one that leaves now."""
    consensus: float = Field(0.5, strict=True, gt=0, le=1)
    """`vfa-cf`: the share of scenarios that must send a parcel for it to go."""
    max_wait: float = Field(10, strict=True, ge=limits.MIN_WAIT_MINUTES, le=limits.MAX_MAGNITUDE)
    """The most minutes that a vehicle waits before the question is asked again."""
    margin: float = addition(1.0, strict=True, ge=0, le=limits.MAX_MARGIN_MINUTES)
    """Minutes by which `next_decision_at` comes before a last chance. A vehicle that is asked within this
    long of one leaves."""
    partial_characterization: Flag = True
    """VFA: leave at once when no later arrival could add a delivery (the paper's Proposition 2)."""
    in_turn: Flag = addition(False)
    """VFA: the paper's rule for fleets. Each van at the depot decides alone, and batches ignore windows."""
