"""Whether the depot needs another van. What luck could explain is never given as a finding."""

from collections.abc import Sequence

from simulator.days.money import with_currency
from simulator.results import FleetRun, SimulationResult
from simulator.review import wording
from simulator.review.figures import Totals, adjusted, differences, totals
from simulator.review.verdict import Differences, differs, verdict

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
            outcome: str = verdict(changes)
            out = sum(any(trip.vehicle == each.van for trip in each.run.trips) for each in others)
            if change > 0 and not out and outcome != "level":
                outcome = "unused"
            which = [f"{'another like' if change > 0 else 'without'} {last}"] * bool(last)
            luck = ["the difference may be luck"] * (outcome not in ("better", "level", "worse"))
            rows[change] = totals(runs, _NAMES[change])
            rows[change].remark = "; ".join([*which, *luck]) or None
            sentences.append(_sentence(change, outcome, changes))
            if change > 0 and "cost" in changes:
                saving = -changes["cost"].per_day if outcome == "better" else None
                sentences.append(_daily_cost(others[0], out, len(others), saving))
    return [rows[change] for change in sorted(rows)], " ".join(sentences)


def _sentence(change: int, outcome: str, changes: Differences) -> str:
    match change, outcome:
        case _, "unused":
            return "One van more delivers no gain, since it never went out. Any difference is luck."
        case _, "level" if not differs(changes, "served"):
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


def _daily_cost(extra: FleetRun, out: int, days: int, saving: float | None) -> str:
    """The extra van went `out` on so many of the `days`, and surely saves so much on each."""
    currency = extra.run.currency
    if extra.day_cost:
        price = with_currency(f"{extra.day_cost:,.12g}", currency)
        when = f"{out} of {days} days" if days > 1 else "this day" if out else "no day"
        return f"The extra van's daily cost of {price} is counted when it goes out, which is on {when}."
    wage, van = "", "a van and its driver cost"
    if extra.duty_hour:
        wage, van = "Its driver's wage is counted. ", "the van itself costs"
    if saving:
        return f"{wage}It pays if {van} less than {wording.money(saving, currency)} a day."
    return f"{wage}What {van} by the day is not counted."
