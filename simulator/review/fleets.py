"""Whether the depot needs another van. What luck could explain is never given as a finding."""

from collections.abc import Sequence

from simulator.results import FleetRun, Run, SimulationResult
from simulator.review import wording
from simulator.review.figures import Totals, adjusted, differences, totals
from simulator.review.verdict import Differences, verdict

_NAMES = {-1: "One van fewer", 0: "The vans as they are", 1: "One van more"}


def compare_fleets(results: Sequence[SimulationResult]) -> tuple[list[Totals], str]:
    """A row for each size that every day was replayed with, and the answer. Each result has `fleets`."""
    usual = [next(run for run in each.runs if run.policy == each.fleets[0].run.policy) for each in results]
    usual = [adjusted(run, run.spared, 1) for run in usual]
    rows, sentences = {0: totals(usual, _NAMES[0])}, []
    dropped = {each.van for result in results for each in result.fleets if each.change < 0}
    last = dropped.pop() if len(dropped) == 1 else None
    last = f"van {last}" if last and last.isdecimal() else last
    for change in (1, -1):
        others = [each for result in results for each in result.fleets if each.change == change]
        if len(others) == len(usual):
            runs = [adjusted(each.run, each.run.spared, 1) for each in others]
            changes = differences(list(zip(runs, usual, strict=True)))
            which = [f"{'another like' if change > 0 else 'without'} {last}"] * bool(last)
            rows[change] = totals(runs, _NAMES[change])
            luck = ["the difference may be luck"] * verdict(changes).startswith("perhaps")
            rows[change].remark = "; ".join([*which, *luck]) or None
            sentences.append(_sentence(change, changes))
            if change > 0 and "cost" in changes:
                sentences.append(_daily_cost(others, changes))
    return [rows[change] for change in sorted(rows)], " ".join(sentences)


def _sentence(change: int, changes: Differences) -> str:
    match change, verdict(changes):
        case _, "level":
            return f"{_NAMES[change]} delivers the same."
        case 1, "perhaps worse":
            return (
                "One van more delivers no gain. Its replay came out worse, which is luck, since a spare van "
                "can stay parked."
            )
        case -1, "perhaps better":
            return "One van fewer does no worse, and what it seems to gain may be luck."
        case _, "perhaps better" | "perhaps worse":
            return f"{_NAMES[change]} delivers {wording.trade(changes)}, though that may be luck."
    return f"{_NAMES[change]} delivers {wording.trade(changes)}."


def _daily_cost(larger: list[FleetRun], changes: Differences) -> str:
    if price := larger[0].day_cost:
        out = sum(_went_out(each.van, each.run) for each in larger)
        days = f"{out} of {len(larger)} days" if len(larger) > 1 else "this day" if out else "no day"
        return f"The extra van's daily cost of {price:,.12g} is counted when it goes out, which is on {days}."
    if verdict(changes) == "better":
        return f"It pays if a van and its driver cost less than {-changes['cost'].per_day:,.0f} a day."
    return "What a van and its driver cost by the day is not counted."


def _went_out(van: str | None, run: Run) -> bool:
    return any(trip.vehicle == van for trip in run.trips)
