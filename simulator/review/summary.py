"""The answers that the console, the report and the command line all show."""

from collections.abc import Sequence

from pydantic import Field

from simulator.days.day import Day
from simulator.learning import SourceRecord, sources_of
from simulator.results import Run, SimulationResult
from simulator.review import wording
from simulator.review.figures import Difference, Totals, differences, totals
from solver.schema.base import Answer


class Finding(Answer):
    question: str
    answer: str


class Review(Answer):
    """Several days under several policies, summed up."""

    headline: str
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
    fleets: list[Totals] = Field(default_factory=list)
    """One policy with a van fewer, as it is, and with one more."""
    sources: list[SourceRecord] = Field(default_factory=list)


def review(results: Sequence[SimulationResult], days: Sequence[Day] = ()) -> Review:
    """Sum up replays of one or more days. `days` supply the ETAs, if the results were not traced."""
    by_policy: dict[str, dict[int, Run]] = {}
    for number, result in enumerate(results):
        for run in (*filter(None, [result.actual]), *result.runs):
            by_policy.setdefault(run.policy, {})[number] = run
    sums = {
        policy: totals(list(runs.values()))
        for policy, runs in sorted(by_policy.items(), key=lambda pair: pair[0] != "actual")
    }
    ranked = sorted((each for each in sums.values() if each.policy != "actual"), key=_rank)
    if not ranked:
        raise ValueError("a review needs at least one policy's run")
    best, *others = ranked
    myopic = [each for each in others if each.policy.startswith("myopic")]
    baseline = sums.get("actual") or next(iter(myopic or others[-1:]), None)
    pairs = [
        (run, other)
        for number, run in by_policy[best.policy].items()
        if baseline and (other := by_policy[baseline.policy].get(number))
    ]
    changes, parcels = differences(pairs), sum(result.parcels for result in results)
    span = f" over {len(results)} days" if len(results) > 1 else ""
    headline = (
        f"“{best.name}” delivers {best.served:,.0f} of {parcels:,} parcel{'' if parcels == 1 else 's'}{span}"
    )
    if baseline and changes:
        against = "what really happened" if baseline.policy == "actual" else f"“{baseline.name}”"
        headline += f". Against {against} that is {wording.trade(changes)}"
    fleets, fleet_finding = _fleets(results)
    return Review(
        headline=f"{headline}.",
        findings=[_gain(best, baseline, changes, len(pairs)), _cost(best, changes), fleet_finding],
        parcels=parcels,
        best=best.policy,
        baseline=baseline.policy if baseline else None,
        totals=list(sums.values()),
        differences=changes,
        fleets=fleets,
        sources=_sources(days or [result.day for result in results if result.day]),
    )


def _rank(each: Totals) -> tuple[float, ...]:
    return (
        -each.days,
        each.cost or 0,
        -(each.value or 0),
        -each.served,
        each.late or 0,
        each.driving_hours or 0,
    )


def _gain(best: Totals, baseline: Totals | None, changes: wording.Differences, days: int) -> Finding:
    question = "What would we have gained?"
    advice = "To compare with what really happened, give each parcel its van and when that departed."
    if not baseline or not changes:
        return Finding(question=question, answer=advice)
    is_actual, gain = baseline.policy == "actual", changes["served"]
    against = "the depot really did" if is_actual else f"“{baseline.name}”"
    partly = f" on the {days} of {best.days} days that record it" if days < best.days else ""
    answer = (
        f"“{best.name}” delivers {wording.parcels(gain)} {'than' if gain.total else 'as'} {against}{partly}."
    )
    return Finding(
        question=question,
        answer=answer + wording.per_day(gain, " parcels") + ("" if is_actual else f" {advice}"),
    )


def _cost(best: Totals, changes: wording.Differences) -> Finding:
    if changes:
        answer = f"It takes {wording.effort(changes)}."
    else:
        distance = f", {best.km:,.0f} km" if best.km is not None else ""
        answer = (
            f"It takes {best.trips:,.0f} trips{distance} and {best.hours_out:,.1f} hours away from the depot."
        )
    answer += wording.punctuality(best, changes)
    if change := changes.get("cost"):
        verb = "saves" if change.total <= 0 else "adds"
        answer += (
            f" With missed parcels counted, it {verb} "
            f"{abs(change.total):,.0f}.{wording.per_day(change, sign=-1 if change.total <= 0 else 1)}"
        )
    elif best.cost is not None:
        answer += f" With missed parcels counted, it costs {best.cost:,.0f}."
    return Finding(question="At what cost?", answer=answer)


def _fleets(results: Sequence[SimulationResult]) -> tuple[list[Totals], Finding]:
    question, rows, sentences = "Do we need another van?", [], list[str]()
    compared = [result for result in results if result.fleets]
    if not compared:
        return [], Finding(question=question, answer="Fleet sizes were not compared in this run.")
    usual = [
        next(run for run in result.runs if run.policy == result.fleets[0].run.policy) for result in compared
    ]
    for change, name in ((-1, "One van fewer"), (0, "The vans as they are"), (1, "One van more")):
        pairs = [
            (each.run, run)
            for result, run in zip(compared, usual, strict=True)
            for each in result.fleets
            if each.change == change
        ]
        if not change:
            rows.append(totals(usual, name))
        elif len(pairs) == len(usual):
            rows.append(totals([run for run, _ in pairs], name))
            changes = differences(pairs)
            sentences.insert(0, f"{name} delivers {wording.trade(changes)}.")
    caveat = " What a van and its driver cost by the day is not counted." if rows[0].cost is not None else ""
    return rows, Finding(question=question, answer=" ".join(sentences) + caveat)


def _sources(days: Sequence[Day]) -> list[SourceRecord]:
    sources = sources_of(days)
    return sources if any(each.source for each in sources) else []
