"""The answers that the console, the report and the command line all show."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from pydantic import Field

from simulator.days.day import Day
from simulator.fairness.assumptions import ARRIVALS, DOORS
from simulator.learning import SourceRecord, sources_of
from simulator.results import Assumption, Run, SimulationResult, SlowerRoads, Suspect
from simulator.review import causes, wording
from simulator.review.figures import (
    Delay,
    Difference,
    Totals,
    adjusted,
    by_policy,
    delay_of,
    differences,
    totals,
)
from simulator.review.fleets import compare_fleets
from simulator.review.undelivered import NONE_DELIVERED, never_there, why_not_delivered
from simulator.review.verdict import Differences, Verdict, differs, is_gain, is_too_large, verdict
from simulator.review.waits import Waits, compare_waits
from simulator.sheets.findings import counted
from solver.schema.base import Answer

Check = Literal["fleets", "waits", "slower"]
_UNKNOWN_ARRIVALS = "The file does not say when parcels reached the depot, which flatters the policies."
_UNKNOWN_DOORS = "Doors were taken to need no time, which flatters the policies."
_CURRENCIES = "The days have prices in different currencies, which are added up as they stand."
_PENDING = "This check has not finished."


class Finding(Answer):
    question: str
    answer: str


class Review(Answer):
    """Several days under several policies, summed up."""

    headline: str
    """It ends with its `doubts`."""
    findings: list[Finding]
    """The gain, its cost, and the size of the fleet."""
    parcels: int
    best: str
    baseline: str | None
    """The two policies that the headline compares."""
    totals: list[Totals]
    """What really happened, if that is known, and then each policy."""
    differences: dict[str, Difference]
    """By figure, the best policy's less the baseline's."""
    delay: Delay | None = None
    """The best policy's, against the baseline."""
    waits: Waits | None = None
    """Cost against the customers' wait, if that was compared or is about to be."""
    fleets: list[Totals] = Field(default_factory=list)
    """One policy with a van fewer, as it is, and with one more."""
    sources: list[SourceRecord] = Field(default_factory=list)
    verdict: Verdict | None = None
    """Of the best policy against the baseline. With `perhaps`, chance could explain the difference."""
    doubts: list[str] = Field(default_factory=list)
    checks: list[Finding] = Field(default_factory=list)
    """Where the gain comes from, why parcels were not delivered, and whether it holds on slower roads."""
    causes: list[str] = Field(default_factory=list)
    """Filled for a gain that is too large to believe, with the likeliest first."""
    reordered: Totals | None = None
    """What really happened, with each trip's stops in the best order found."""
    assumptions: list[Assumption] = Field(default_factory=list)
    left_out: list[Suspect] = Field(default_factory=list)


class _Match(NamedTuple):
    """The two ways that the headline compares."""

    best: Totals
    baseline: Totals | None

    @property
    def is_against_actual(self) -> bool:
        return self.baseline is not None and self.baseline.policy == "actual"

    def pairs(self, days: Sequence[SimulationResult | SlowerRoads]) -> list[tuple[Run, Run]]:
        both = self.best.policy, self.baseline.policy if self.baseline else ""
        return [(runs[both[0]], runs[both[1]]) for runs in map(by_policy, days) if runs.keys() >= set(both)]


def review(
    results: Sequence[SimulationResult], days: Sequence[Day] = (), pending: Collection[Check] = ()
) -> Review:
    """Sum up replays of one or more days. `days` supply the ETAs, if the results were not traced.

    `pending` names the checks that are still being replayed.
    """
    runs = list(map(by_policy, results))
    policies = sorted(
        dict.fromkeys(name for each in runs for name in each), key=lambda name: name != "actual"
    )
    sums = [totals([each[policy] for each in runs if policy in each]) for policy in policies]
    match = _match(sums)
    best, pairs = match.best, match.pairs(results)
    changes, parcels = differences(pairs), sum(result.parcels for result in results)
    delay = delay_of(pairs)
    slower = differences(match.pairs([each.slower for each in results if each.slower]))
    assumptions, left_out = causes.assumptions_over(results), causes.left_out_of(results)
    is_suspect = match.is_against_actual and bool(changes) and is_too_large(changes)
    why_none = (
        f"{each.date or each.name}. " * (len(results) > 1) + note
        for each in results
        for note in each.notes
        if note.startswith(NONE_DELIVERED)
    )
    doubts = [
        *islice(why_none, 0 if best.served else 1),
        *(_doubts(match, changes, delay, slower, assumptions) if changes else ()),
        *["A gain this large needs checking."] * is_suspect,
        *[_CURRENCIES] * (len({run.currency for each in results for run in each.runs} - {None}) > 1),
        *[f"Both sides leave out {counted(len(left_out), 'suspect row')}."] * bool(left_out),
    ]
    fleets, on_fleets = (
        list[Totals](),
        _PENDING if "fleets" in pending else "Fleet sizes were not compared in this run.",
    )
    if compared := [each for each in results if each.fleets]:
        fleets, on_fleets = compare_fleets(compared)
    reordered = list(map(_reordered, results)) if any(each.reordering for each in results) else []
    checks = {
        "Where does the gain come from?": match.is_against_actual
        and is_gain(changes)
        and _source(match, results, reordered),
        "Why were some parcels not delivered?": why_not_delivered(_runs_of(best, results), best.name),
        "Does it hold on slower roads?": _PENDING
        if "slower" in pending
        else _on_slower_roads(match, results, changes, slower),
    }
    sources = sources_of(days or [result.day for result in results if result.day])
    return Review(
        headline=" ".join([_claim(match, results, changes, delay), *doubts]),
        findings=[
            Finding(question="What would we have gained?", answer=_gain(match, changes, len(pairs))),
            Finding(question="At what cost?", answer=_cost(best, changes, delay)),
            Finding(question="Do we need another van?", answer=on_fleets),
        ],
        parcels=parcels,
        best=best.policy,
        baseline=match.baseline.policy if match.baseline else None,
        totals=sums,
        differences=changes,
        delay=delay,
        waits=compare_waits(results, match.baseline, is_pending="waits" in pending),
        fleets=fleets,
        sources=sources if any(each.source for each in sources) else [],
        verdict=verdict(changes) if changes else None,
        doubts=doubts,
        checks=[Finding(question=question, answer=answer) for question, answer in checks.items() if answer],
        causes=causes.likely_causes(results, assumptions, delay.minutes if delay else 0)
        if is_suspect
        else [],
        reordered=totals(_actuals(reordered), "The same trips, in the best order") if reordered else None,
        assumptions=assumptions,
        left_out=left_out,
    )


def _match(sums: list[Totals]) -> _Match:
    if not (ranked := sorted((each for each in sums if each.policy != "actual"), key=_rank)):
        raise ValueError("a review needs at least one policy's run")
    best, *others = ranked
    baselines = [each for each in sums if each.policy == "actual"]
    baselines += [each for each in others if each.policy.startswith("myopic")] + others[-1:]
    return _Match(best, next(iter(baselines), None))


def _rank(each: Totals) -> tuple[float, ...]:
    return (
        -each.days,
        each.cost or 0,
        -(each.value or 0),
        -each.served,
        each.late or 0,
        each.driving_hours or 0,
    )


def _claim(
    match: _Match, results: Sequence[SimulationResult], changes: Differences, delay: Delay | None
) -> str:
    """The saving, and with it what customers and drivers would notice."""
    (best, baseline), days = match, len(results)
    over = f"Over {days} days, " * (days > 1)
    if not baseline or not changes:
        delivers = wording.delivers(best, {}, sum(each.parcels for each in results))
        return f"{over}“{best.name}” {delivers}. {never_there(_runs_of(best, results))}".strip()
    compared = [each for each in results if match.pairs([each])]
    over = f"On {len(compared)} of {days} days, " if len(compared) < days else over
    saving = wording.costs(changes["cost"]) if "cost" in changes else f"takes {wording.distance(changes)}"
    arrival = f", and parcels arrive {wording.later(delay)}" if delay else ""
    ours = totals([run for run, _ in match.pairs(compared)])
    late = f", with {wording.late_stops(changes)}" if differs(changes, "late") else ""
    return (
        f"{over}“{best.name}” {saving} than {wording.name_of(baseline)}{arrival}. "
        f"It {wording.delivers(ours, changes, sum(each.parcels for each in compared))}{late}. "
        f"{never_there(_runs_of(best, compared))}"
    ).strip()


def _runs_of(way: Totals, results: Sequence[SimulationResult]) -> list[Run]:
    return [run for each in results for run in each.runs if run.policy == way.policy]


def _doubts(
    match: _Match,
    changes: Differences,
    delay: Delay | None,
    slower: Differences,
    assumptions: list[Assumption],
) -> Iterator[str]:
    if not is_gain(changes):
        yield "That is no gain."
    yield from filter(None, [wording.chance(changes, delay)])
    if is_gain(changes) and slower and not is_gain(slower):
        yield "The gain is gone on roads a tenth slower."
    if match.is_against_actual:
        unknown = {each.name for each in assumptions if each.origin == "default"}
        yield from [_UNKNOWN_ARRIVALS] * (ARRIVALS in unknown)
        yield from [_UNKNOWN_DOORS] * (DOORS in unknown and is_gain(changes))


def _gain(match: _Match, changes: Differences, days: int) -> str:
    best, baseline = match
    advice = "To compare with what really happened, give each parcel its van and when that departed."
    if not baseline or not changes:
        return advice
    gain = changes["served"]
    against = "the depot really did" if match.is_against_actual else f"“{baseline.name}”"
    partly = f" on the {days} of {best.days} days that record it" if days < best.days else ""
    answer = (
        f"“{best.name}” delivers {wording.parcels(gain)} {'than' if gain.total else 'as'} {against}{partly}."
    )
    return answer + wording.per_day(gain, " parcels") + ("" if match.is_against_actual else f" {advice}")


def _cost(best: Totals, changes: Differences, delay: Delay | None) -> str:
    if changes:
        answer = f"It takes {wording.effort(changes)}."
    else:
        distance = f", {best.km:,.0f} km" if best.km is not None else ""
        answer = (
            f"It takes {best.trips:,.0f} trips{distance} and {best.hours_out:,.1f} hours away from the depot."
        )
    answer += wording.punctuality(best, changes)
    if change := changes.get("cost"):
        verb, sign = ("saves", -1) if change.total <= 0 else ("adds", 1)
        amount = wording.money(abs(change.total), change.currency)
        answer += f" With missed parcels counted, it {verb} {amount}.{wording.per_day(change, sign=sign)}"
    elif best.cost is not None:
        answer += f" With missed parcels counted, it costs {wording.money(best.cost, best.currency)}."
    answer += f" Parcels reach the door {wording.later(delay)} on average." if delay else ""
    return answer + wording.steadiness(best)


def _actuals(results: Sequence[SimulationResult]) -> list[Run]:
    return [each.actual for each in results if each.actual]


def _reordered(result: SimulationResult) -> SimulationResult:
    """As if the depot had driven its trips in the best order."""
    return result.model_copy(
        update={"actual": result.actual and adjusted(result.actual, result.reordering, -1)}
    )


def _source(match: _Match, results: Sequence[SimulationResult], reordered: list[SimulationResult]) -> str:
    if not reordered:
        return (
            "All of it comes from choosing what leaves when. The file has no times of delivery, so the "
            "depot's own trips were given the best order of stops."
        )
    order = differences(list(zip(_actuals(reordered), _actuals(results), strict=True)))
    choices = differences(match.pairs(reordered))
    return (
        f"A better order of stops on the depot's own trips {wording.saving(order)}. Any route planner gives "
        f"that. On top of it, choosing what leaves when delivers {wording.trade(choices)}. "
        f"{wording.chance(choices)}"
    ).strip()


def _on_slower_roads(
    match: _Match, results: Sequence[SimulationResult], changes: Differences, slower: Differences
) -> str | None:
    if not all(each.slower for each in results):
        return None
    name, roads = f"“{match.best.name}”", "With every drive a tenth longer"
    if not slower:
        both = [(by_policy(each.slower), by_policy(each)) for each in results if each.slower]
        policy = match.best.policy
        own = differences([(slow[policy], usual[policy]) for slow, usual in both if policy in usual])
        return f"{roads}, {name} delivers {wording.trade(own)}."
    answer = "Yes." if is_gain(slower) else "No."
    if not is_gain(changes):
        answer = "There is no gain to hold."
    elif verdict(slower) == "perhaps better":
        answer = "It seems to."
    answer += f" {roads} on both sides, {name} delivers {wording.trade(slower)}."
    return f"{answer} {wording.chance(slower)}".strip()


def day_in_brief(result: SimulationResult) -> str:
    """One line, for a day that has just been replayed."""

    def brief(each: Totals) -> str:
        km = "" if each.km is None else f", {each.km:,.0f} km"
        cost = "" if each.cost is None else f", cost {wording.money(each.cost, each.currency)}"
        return f"{each.name}: {each.served:,.0f} delivered{km}{cost}"

    ways = ". ".join(brief(totals([run])) for run in by_policy(result).values())
    return f"{result.date or result.name}, {counted(result.parcels, 'parcel')}. {ways}."
