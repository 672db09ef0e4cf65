"""The same day on other roads, or with another number of vans."""

from simulator.days.day import Day
from solver.base.limits import PACE_RANGE
from solver.schema import Euclidean, Haversine, Vehicle


def with_pace(day: Day, pace: float) -> Day:
    """Every drive takes `pace` times as long."""
    match travel := day.travel_model:
        case Haversine():
            travel = travel.model_copy(update={"speed_kmh": travel.speed_kmh / pace})
        case Euclidean():
            travel = travel.model_copy(update={"speed": travel.speed / pace})
        case _:
            least, most = PACE_RANGE
            vans = [
                van.model_copy(update={"pace": min(max(van.pace * pace, least), most)}) for van in day.fleet
            ]
            return day.model_copy(update={"vehicles": vans})
    return day.model_copy(update={"travel": travel})


def with_vans(day: Day, change: int) -> tuple[Day, Vehicle]:
    """Without the last van, or with another like it. The second is the van that goes or comes."""
    *others, last = day.fleet
    if change < 0:
        return day.model_copy(update={"vehicles": others}), last
    names = {vehicle.id for vehicle in day.fleet}
    spare = next(name for number in range(len(names) + 1) if (name := f"extra {number + 1}") not in names)
    another = last.model_copy(
        update={"id": spare, "skills": [skill for skill in last.skills if skill != last.id]}
    )
    return day.model_copy(update={"vehicles": [*day.fleet, another]}), another
