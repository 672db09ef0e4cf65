"""What a replay reports."""

from typing import Literal

from pydantic import Field

from simulator.days.day import Day
from simulator.days.driven import DrivenTrip
from solver.schema import Calibration, Decision, Notice, Options, PolicyName, Time
from solver.schema.base import Answer
from solver.schema.decision import HoldReason

# A result's `waits` are of the first of these that it has a run of. No other policy weighs prices.
PRICE_WEIGHERS: tuple[PolicyName, ...] = ("lookahead", "oprd-pe")
Cause = Literal["never_came", "cancelled", "failed", HoldReason]


class Step(Answer):
    """One decision of a traced run. With the day, this is enough to rebuild its request."""

    now: Time
    """When it was made."""
    available_at: list[Time]
    """When each vehicle was next expected at the depot, in the day's order."""
    away: list[str] = Field(default_factory=list)
    """On a day with `variation`, the vehicles that were still out."""
    rested: list[str] = Field(default_factory=list)
    """The vehicles whose break had been taken."""
    answer: Decision


class Saving(Answer):
    """By how much these figures of what really happened would fall."""

    driving_time: float
    travel_time: float
    distance_km: float | None
    cost: float | None
    duty_time: float | None = None


class Run(Answer):
    """One policy's day."""

    policy: str
    """The policy that decided."""
    served: int
    """Parcels delivered."""
    value: float | None = None
    """Their values, summed. Like others below, `null` in results stored before it was reported."""
    unserved: list[str]
    """The ids of all the others."""
    unserved_because: dict[str, Cause] = Field(default_factory=dict)
    """By id: it `never_came` during the shift, was `cancelled` before it left, `failed` at the door, or was
    last held for this reason. What really happened has no reason for a parcel that it kept."""
    trips: list[DrivenTrip]
    """In order of departure."""
    epochs: int
    """Decisions made."""
    travel_time: float
    """Minutes from each departure to its return, summed."""
    waiting_time: float
    """Minutes of their shifts that vehicles spent at the depot, loading aside."""
    driving_time: float | None = None
    """Minutes of driving."""
    standing_time: float | None = None
    """Minutes of waiting away from the depot, for a window or a break to open."""
    late: int | None = None
    """Stops that were delivered after the `latest` of their promise, or with none, of their window."""
    late_minutes: float | None = None
    """By how much, summed."""
    overtime: float | None = None
    """Minutes by which each vehicle was last back after its deadline, summed."""
    duty_time: float | None = None
    """Minutes from the start of each vehicle's first loading to its last return, summed."""
    held_time: float | None = None
    """Minutes that the parcels which left had waited at the depot during the shift, until their loading."""
    changes: int | None = None
    """How often a decision put a parcel at the depot on another vehicle than the plan before it had. `null`
    for what really happened."""
    promises: int | None = None
    """Waiting parcels that were promised a slot. Like the next, `null` without `slot_minutes`."""
    promises_kept: int | None = None
    """Those whose door a vehicle reached by the end of the slot."""
    distance_km: float | None = None
    """`null` for x/y, and for a matrix with no `distances`."""
    cost: float | None = None
    """`null` without `costs`."""
    currency: str | None = None
    """That of the day's `costs`."""
    cut_short: int | None = None
    """Decisions that the clock ended. If there are any, the run may not repeat."""
    effort: float | None = None
    """Its own, where that is not the one in the options."""
    spared: Saving | None = None
    """What the depot spent on doors that `failed`, and that this run never went to. A review adds it to the
    run, so that a failure is no gain."""
    warnings: list[Notice] = Field(default_factory=list)
    """Each kind that any decision gave, once."""
    decisions: list[Step] = Field(default_factory=list)
    """Filled if `trace` was asked for."""


class FleetRun(Answer):
    """The same day with another number of vans."""

    change: int
    """-1 without the last van, and 1 with another like it."""
    vehicles: int
    run: Run
    van: str | None = None
    """The van that was left out, or added."""
    day_cost: float | None = None
    """What that van costs for a day on which it goes out, if that is given. The run's `cost` counts it."""
    duty_hour: float | None = None
    """Its driver's wage; `null` without `costs`. The run's `cost` counts it too."""


class WaitRun(Answer):
    """The same day, planned with another price on a parcel's wait at the depot."""

    held_hour: float
    run: Run
    """Its `cost` is at the day's own prices, so that it compares with the other runs."""


class SlowerRoads(Answer):
    """The same day, with every drive a tenth longer."""

    runs: list[Run]
    """One for each policy."""
    actual: Run | None = None


class Assumption(Answer):
    """One thing that a replay rests on, in words for people."""

    name: str
    value: str
    origin: Literal["given", "measured", "default"]
    """`measured` is from what the depot really did."""
    doubt: str | None = None
    """How it may flatter the policies."""


class Suspect(Answer):
    """A spreadsheet's row that was left out, of the policies' day and of what really happened alike."""

    id: str
    why: str


class Cheapest(Answer):
    """The plan of least cost that was found. It is not proven to be the cheapest."""

    cost: float
    """As for a run."""
    served: int
    """Parcels that it delivers."""
    trips: list[DrivenTrip]
    """In order of departure."""


class Hindsight(Answer):
    """What a dispatcher who knew every arrival could have done, on the times as given."""

    served: int
    """Parcels in the best plan found."""
    upper_bound: int
    """No plan delivers more parcels, whatever luck it has on the roads."""
    proven: bool
    """Whether the two are equal."""
    trips: list[DrivenTrip]
    """The best plan found."""
    cheapest: Cheapest | None = None
    """Present if the day has `costs`."""


class SimulationResult(Answer):
    """The replays of one day."""

    format_version: int = 1
    """Of this result."""
    name: str
    """The day's name."""
    parcels: int
    """How many the day has."""
    runs: list[Run]
    """One for each policy."""
    actual: Run | None = None
    """What the depot really did, on the same travel model. Present if parcels have `van` and `departed`."""
    fleets: list[FleetRun] = Field(default_factory=list)
    """Filled if `compare_fleets` was asked for."""
    waits: list[WaitRun] = Field(default_factory=list)
    """Filled if `compare_waits` was asked for, the day has `costs`, and a policy weighs them."""
    slower: SlowerRoads | None = None
    """Present if `slower_roads` was asked for."""
    reordering: Saving | None = None
    """With the best order of stops on the depot's own trips. Present if their real order is recorded."""
    assumptions: list[Assumption] = Field(default_factory=list)
    left_out: list[Suspect] = Field(default_factory=list)
    """They are not among `parcels`."""
    hindsight: Hindsight | None = None
    """Present if `bound` was asked for."""
    notes: list[str] = Field(default_factory=list)
    """What was ignored or assumed in reading a spreadsheet, and in driving `actual`."""
    date: str | None = None
    """Which of a spreadsheet's days it is."""
    clock: bool = False
    """The spreadsheet had clock times, so times here are minutes from midnight."""
    day: Day | None = None
    """Present if `trace` was asked for."""
    options: Options | None = None
    """Present if `trace` was asked for."""
    calibration: Calibration | None = None
    """Present if `trace` was asked for, and the replay had one."""
