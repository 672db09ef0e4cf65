"""A spreadsheet and its replays, as a terminal shows them."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from app.cli.terminal import complain, print_sources, print_table, printable
from simulator import Review, Sheet, SimulationResult
from simulator.days.money import with_currency
from simulator.report import format_time
from simulator.review import Totals, wording
from simulator.sheets.findings import Layout, counted
from simulator.sheets.tally import tally
from solver.base.geo import great_circle_km

_BAR_WIDTH = 20


def print_layout(name: str, layout: Layout) -> None:
    rows = [
        {
            "column": header,
            "read_as": ", ".join(
                field + " (a guess)" * (field in layout.guessed)
                for field, its in layout.columns.items()
                if its == header
            )
            or "(ignored)",
            "first_rows": " | ".join(row[at][:20] for row in layout.first_rows[:3]),
        }
        for at, header in enumerate(layout.headers)
    ]
    print_table(
        f"{name}: columns (correct one with --column FIELD=HEADER, and keep them with --save-mapping)", rows
    )


def print_outline(sheet: Sheet) -> None:
    """In place of a map, how far the addresses lie."""
    print(printable(tally(sheet)))
    depot = sheet.days[0].day.depot
    places = [parcel.location for each in sheet.days for parcel in each.placed]
    if depot.lat is not None and places:
        points = np.array([(place.lat, place.lon) for place in (depot, *places)])
        km = great_circle_km(points[:1], points[1:])
        print(
            f"They go typically {np.median(km):,.1f} km from the depot at {depot.lat}, {depot.lon}, and at "
            f"most {km.max():,.1f} km."
        )
    print(flush=True)


def print_results(results: Sequence[SimulationResult], summed: Review) -> None:
    if len(results) == 1:
        _print_trips(results[0])
    else:
        _print_by_day(results, summed)
    rows = _rows("policy", {each.policy: each for each in summed.totals}) + list(
        _hindsight_rows(results, summed.totals[0].currency)
    )
    print_table(
        f"{results[0].name if len(results) == 1 else counted(len(results), 'day')}: {summed.parcels} parcels",
        rows,
    )
    if waits := summed.waits:
        rows = _rows("price_on_waiting", {each.totals.name: each.totals for each in waits.points})
        print_table(
            f"{waits.points[0].totals.policy} by price on waiting",
            [
                row | {"parcels_arrive": wording.later(each.delay)}
                for row, each in zip(rows, waits.points, strict=True)
            ],
        )
    if summed.fleets:
        print_table(
            f"{summed.fleets[0].policy} by fleet size",
            _rows("fleet", {each.name: each for each in summed.fleets}),
        )
    if summed.sources and len(results) > 1:
        print_sources(summed.sources)
    print_table(
        "What it rests on",
        [
            {"assumption": each.name, "origin": each.origin, "value": each.value}
            for each in summed.assumptions
        ],
    )
    findings = [f"{each.question} {each.answer}" for each in summed.findings]
    findings[-1] += "" if summed.fleets else " Add --compare-fleets."
    findings[:0] = [f"{waits.question} {waits.answer}"] if waits else []
    findings += (f"{each.question} {each.answer}" for each in summed.checks)
    findings += (f"To check, {number}: {cause}" for number, cause in enumerate(summed.causes, 1))
    print(
        "\n\n".join(textwrap.fill(printable(text), 100) for text in (summed.headline, *findings)), flush=True
    )
    for each in summed.totals:
        if each.cut_short:
            complain(
                (
                    f"the time limit ended {each.cut_short:.0f} of {each.policy}'s decisions, so its result "
                    "may not repeat"
                ),
                "warning",
            )
    for message in {
        each.code: each.message
        for result in results
        for run in result.runs
        for each in run.warnings
        if each.code != "cut_short"
    }.values():
        complain(message, "warning")
    for note in dict.fromkeys(note for result in results for note in result.notes):
        days = [result.date or result.name for result in results if note in result.notes]
        complain(note, "note" if len(days) > len(results) / 2 else f"note on {', '.join(days)}")


def _rows(heading: str, totals: dict[str, Totals]) -> list[dict[str, Any]]:
    def figure(value: float | None, decimals: int = 0) -> str | None:
        return None if value is None else f"{value:.{decimals}f}"

    weighs = any(each.value not in (None, each.served) for each in totals.values())
    runs_late = any(each.late or each.overtime for each in totals.values())
    has_changes = any(each.changes for each in totals.values())
    return [
        {
            heading: name,
            "delivered": figure(each.served),
            "value": figure(each.value, 1) if weighs else None,
            "late": figure(each.late) if runs_late else None,
            "trips": figure(each.trips),
            "km": figure(each.km),
            "hours_driving": figure(each.driving_hours, 1),
            "hours_out": figure(each.hours_out, 1),
            "paid_hours": figure(each.paid_hours, 1),
            "hours_held": figure(each.held_hours),
            "minutes_overtime": figure(each.overtime) if runs_late else None,
            "changes": figure(each.changes) if has_changes else None,
            "promises_kept": None
            if each.promises is None
            else f"{figure(each.promises_kept)} of {figure(each.promises)}",
            "cost": None if each.cost is None else with_currency(f"{each.cost:.2f}", each.currency),
            "cut_short": figure(each.cut_short or None),
            "remark": each.remark,
        }
        for name, each in totals.items()
    ]


def _hindsight_rows(results: Sequence[SimulationResult], currency: str | None) -> Iterator[dict[str, Any]]:
    if best := [result.hindsight for result in results if result.hindsight]:
        bound, served = sum(each.upper_bound for each in best), sum(each.served for each in best)
        says_nothing = bound >= sum(result.parcels for result in results)
        proof = "proven best" if bound == served else "best found" if says_nothing else f"at most {bound}"
        yield {
            "policy": f"hindsight ({proof})",
            "delivered": served,
            "trips": sum(len(each.trips) for each in best),
        }
    if cheapest := [each.cheapest for each in best if each.cheapest]:
        yield {
            "policy": "hindsight (cheapest found)",
            "delivered": sum(each.served for each in cheapest),
            "trips": sum(len(each.trips) for each in cheapest),
            "cost": with_currency(f"{sum(each.cost for each in cheapest):.2f}", currency),
        }


def _print_trips(result: SimulationResult) -> None:
    trips = [
        {
            "policy": run.policy,
            "vehicle": trip.vehicle,
            "leaves": format_time(trip.depart_at, result.clock, result.date),
            "back": format_time(trip.return_at, result.clock, result.date),
            "parcels": len(trip.stops),
            "late": sum(stop.late_by > 0 and not stop.missed for stop in trip.stops) or None,
            "missed": sum(stop.missed for stop in trip.stops) or None,
            "minutes_overtime": round(trip.overtime) or None,
        }
        for run in (*filter(None, [result.actual]), *result.runs)
        for trip in run.trips
    ]
    print_table(f"{result.name}: trips", trips)


def _print_by_day(results: Sequence[SimulationResult], summed: Review) -> None:
    served = [
        {run.policy: run.served for run in (*filter(None, [result.actual]), *result.runs)}
        for result in results
    ]
    gains = [day[summed.best] - day[summed.baseline] if summed.baseline in day else None for day in served]
    largest = max((abs(gain) for gain in gains if gain), default=1)
    rows = [
        {"day": result.date or result.name, "parcels": result.parcels}
        | {each.policy: day.get(each.policy) for each in summed.totals}
        | {
            "gain": None
            if gain is None
            else f"{gain:+3} "
            + ("+" if gain > 0 else "-") * round(_BAR_WIDTH * abs(gain) / max(largest, _BAR_WIDTH))
        }
        for result, day, gain in zip(results, served, gains, strict=True)
    ]
    print_table("Delivered by day (--date shows one day's trips)", rows)
