"""The choice of policy, and its settings."""

from typing import Annotated, Literal

from pydantic import Field

from solver.base import limits
from solver.schema.base import Flag, Model, addition, no_stated_default, whole

PolicyName = Literal["vfa-2s", "vfa-cf", "lookahead", "myopic-heuristic", "myopic-exact", "oprd-pe"]
DEFAULT_POLICY: PolicyName = "vfa-2s"


class Options(Model):
    """Settings of the policy. Each policy reads the ones that concern it."""

    seed: Annotated[int, whole(0, limits.MAX_SEED)] = 0
    """The same request and seed give the same answer."""
    time_limit_ms: float = Field(
        2000, strict=True, ge=1, le=limits.MAX_TIME_LIMIT_MS, json_schema_extra=no_stated_default
    )
    """The hard limit on solving. If absent, 2,000 for `/decide`, and none in a replay."""
    effort: float = Field(1, strict=True, gt=0, le=limits.MAX_EFFORT, json_schema_extra=no_stated_default)
    """Scales the search's work budget. If absent, 1, or less to replay a spreadsheet of several days."""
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
    max_wait: float = Field(
        10,
        strict=True,
        ge=limits.MIN_WAIT_MINUTES,
        le=limits.MAX_MAGNITUDE,
        json_schema_extra=no_stated_default,
    )
    """The most minutes that a vehicle waits before it is asked about again. If absent, 10 for `/decide`."""
    margin: float = addition(
        1.0, strict=True, ge=0, le=limits.MAX_MARGIN_MINUTES, json_schema_extra=no_stated_default
    )
    """Minutes by which `next_decision_at` comes before a last chance. A vehicle that is asked within this
    long of one leaves. If absent, 1 for `/decide`, and 0 in a replay."""
    partial_characterization: Flag = True
    """VFA: leave at once when no later arrival could add a delivery (the paper's Proposition 2)."""
    in_turn: Flag = addition(False)
    """VFA: the paper's rule for fleets. Each van at the depot decides alone, and batches ignore windows."""
    bad_parcels: Literal["refuse", "set_aside"] = addition("refuse")
    """`/decide`: with `set_aside`, a parcel with a fault of its own is left out, and the rest are decided."""
