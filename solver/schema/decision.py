"""The answer: who leaves now with what, and why the rest stays."""

from typing import Annotated, Literal

from pydantic import Field

from solver.schema.base import Answer, Time
from solver.schema.errors import FieldError
from solver.schema.options import PolicyName

Action = Literal["dispatch", "wait"]
Status = Literal["optimal", "feasible", "time_limit"]
HoldReason = Literal[
    "too_far",
    "too_big",
    "window_missed",
    "no_road",
    "later_trip",
    "no_time",
    "no_vehicle",
    "no_skill",
    "not_worth_it",
]
Between = Annotated[list[Time], Field(min_length=2, max_length=2)]


class Stop(Answer):
    """One delivery on a route."""

    id: str
    """The parcel."""
    arrive_at: Time
    """When the vehicle gets there, which may be before the window opens."""
    leave_at: Time
    """When parking, any wait and the service are over."""
    on_time: float | None = None
    """The chance of being in time for its window. `null` if that has no `latest`."""
    late_minutes: float | None = None
    """The expected time by which it is late. Like the next, `null` where it was not worked out."""
    arrive_between: Between | None = None
    """The two times that hold 80% of arrivals, which is what to tell the customer."""
    slot: Between | None = None
    """The parcel's `promise`, or with `slot_minutes`, the slot to offer. `null` if it is planned late,
    or if its trip has not left and the slot is not yet likely to be kept."""


class RouteBreak(Answer):
    """The driver's break, where it is taken on a route."""

    after: str | None
    """The parcel whose service it follows. `null` only for an `on_road` break before the first stop."""
    start_at: Time
    """As soon after that as the break's `earliest` allows."""
    end_at: Time
    """When the vehicle drives on."""


class Route(Answer):
    """One trip from the depot and back."""

    vehicle: str
    """The vehicle's id."""
    depart_at: Time
    """The time of the decision, plus the loading time."""
    return_at: Time
    """When the vehicle is back at the depot, or if it is `one_way`, has served its last stop."""
    stops: list[Stop]
    """In driving order."""
    driving_minutes: float | None = None
    """Without loading, parking and service. `null` only in results stored before it was reported."""
    standing_minutes: float | None = None
    """Waiting for a window or the break to open."""
    distance_km: float | None = None
    """`null` for x/y, and for a matrix with no `distances`."""
    break_: RouteBreak | None = Field(None, alias="break")
    overtime_minutes: float | None = None
    """The expected time by which the vehicle is back after its deadline."""
    return_between: Between | None = None
    """The two times that hold 80% of returns."""
    locked: bool = False
    """It is one of the request's `locked` trips."""


class PlannedRoute(Route):
    """A trip that is expected later today, with times as expected."""

    waits_for: list[str]
    """The shipments, or the ids of lone parcels, that it still needs."""
    waits_until: Time | None = None
    """On the first trip of a vehicle that is to stay at the depot: when that advice ends."""


class Change(Answer):
    """A parcel at the depot that is on another vehicle than `previous_plan` had it."""

    id: str
    """The parcel."""
    from_: str = Field(alias="from")
    """The vehicle that it was on."""
    to: str
    """The vehicle that it is on now."""


class Held(Answer):
    """A parcel at the depot that does not leave now."""

    id: str
    """The parcel."""
    reason: HoldReason
    """`too_far`, `too_big`, `window_missed`, `no_road` and `no_skill` are proven for the rest of the day."""


class Alternative(Answer):
    """Another action that was weighed."""

    action: Action
    """Whether it sends anything now."""
    parcels: list[str]
    """What it sends."""
    score: float
    """Comparable with `solver.objective`."""
    expected_deliveries: float | None = None
    """The parcels delivered by the deadline if this is done instead."""
    standard_error: float | None = None
    """`lookahead`: of the difference between `score` and `solver.objective`, over the same scenarios."""
    expected_cost: float | None = None
    """From now to the deadline if this is done instead; `null` without `costs`."""


class SolverReport(Answer):
    """How the decision was reached."""

    policy: PolicyName
    """The policy that decided."""
    status: Status
    """`optimal`: proven for the policy's own model. `feasible`: the work budget ended.
    `time_limit`: the clock cut it short, so it may not repeat."""
    objective: float
    """The chosen action's value in the policy's own model."""
    seed: int
    """The seed that was used."""
    elapsed_ms: float
    """Time spent solving."""


class Notice(Answer):
    """Something in the request that deserves a look. The decision stands all the same."""

    code: str
    """A stable name for the kind of warning."""
    message: str
    """What was seen, and what to do about it."""
    ids: list[str] = Field(default_factory=list)
    """The parcels or vehicles concerned."""
    limit: str | None = None
    """With `lock_breaks_limit`, the field that sets the limit, such as `capacity` or `window`, or else
    `road`."""


class SetAside(FieldError):
    """A parcel that was left out for a fault of its own, with the first error of its 422."""

    id: str | None
    """`null` if it has none that can be read."""


class Decision(Answer):
    """What to do now. Times take the request's form, and the offset of its `now`."""

    action: Action
    """`dispatch` if there are routes, else `wait`."""
    summary: str = ""
    """For people: who goes, who waits and for which truck, and when to ask again. Its wording may change."""
    routes: list[Route]
    """At most one for each vehicle at the depot."""
    next_decision_at: Time | None
    """Ask again then, or as soon as a parcel arrives or a vehicle returns.
    `null` when nothing more can be delivered."""
    held: list[Held]
    """Every known parcel that is in no route."""
    set_aside: list[SetAside] = Field(default_factory=list)
    """Empty unless the option `bad_parcels` asks for it."""
    expected_deliveries: float
    """The policy's estimate of the parcels delivered from now to the deadline, these routes included."""
    expected_cost: float | None = None
    """The policy's estimate of the cost from now to the deadline; `null` without `costs`."""
    expected_orders: float | None = None
    """The mean number of unannounced orders still to come today; `null` without `past_days`."""
    plan: list[PlannedRoute] | None = None
    """`lookahead` and `oprd-pe`: the trips expected after these routes, in order of departure.

    Send it back as the next request's `previous_plan`.
    """
    changes: list[Change] = Field(default_factory=list)
    """Empty with no `previous_plan`."""
    alternatives: list[Alternative]
    """The best few other actions that were weighed."""
    solver: SolverReport
    warnings: list[Notice]
    """Oddities in the request, and a search that was cut short."""
