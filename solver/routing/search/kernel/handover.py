"""How the trips that leave now bear on a future: their parcels are gone, and their vans are back later."""

import math

from solver.base.arrays import Records
from solver.base.jit import kernel, step
from solver.routing.search.kernel.basics import exclude, include, is_change
from solver.routing.search.kernel.state import NO_TRIP
from solver.routing.trip.breaks import over_at
from solver.routing.trip.records import OFF_DUTY


@kernel
def hand_over(searches: Records) -> None:
    """For futures that have been reset, and are about to be loaded."""
    now = searches[0]
    for layer in range(1, len(searches)):
        future = searches[layer]
        for van in range(now.van_count):
            follow(now, future, van)
        for index in range(now.live.count):
            if now.plan.links[now.live.items[index]].trip:
                exclude(future.live, now.live.items[index])


@step
def follow(now: Records, future: Records, van: int) -> None:
    """Give the future this van as it is after its trip that leaves now, if it has one."""
    future.vans[van] = future.staying[van]
    if now.plan.shifts[van].first == NO_TRIP:
        return
    vehicle, shift = future.vans[van], now.plan.shifts[van]
    vehicle.needs_break, vehicle.break_ = shift.owes_break, now.vans[van].break_
    vehicle.break_.over_at = over_at(vehicle.break_, shift.back)
    vehicle.available_at = shift.back
    vehicle.back_mean = shift.back_mean
    vehicle.back_variance = shift.back_variance
    vehicle.paid_from, vehicle.rates.day = shift.back_mean, 0.0
    vehicle.deadline = vehicle.deadline if vehicle.returns else OFF_DUTY


@step
def swap_if_late(future: Records, van: int) -> None:
    """If the van is now back too late for its trips, swap them for those of a van like it that is not."""
    vehicle, last_start = future.vans[van], _last_start(future, van)
    best, most = van, last_start - vehicle.back_mean
    for other in range(future.van_count if most < 0 else 0):
        slack = min(last_start - future.vans[other].back_mean, _last_start(future, other) - vehicle.back_mean)
        if slack > most and future.vans[other].kind == vehicle.kind:
            best, most = other, slack
    if best != van:
        own, theirs = future.plan.shifts[van].first, future.plan.shifts[best].first
        include(future.touched_vans, van)
        include(future.touched_vans, best)
        future.plan.shifts[van].first, future.plan.shifts[best].first = theirs, own
        _claim_trips(future, van)
        _claim_trips(future, best)


@step
def _last_start(future: Records, van: int) -> float:
    first = future.plan.shifts[van].first
    return float(future.plan.trips[first].punctual) if first else math.inf


@step
def _claim_trips(future: Records, van: int) -> None:
    """The vans are alike, so the trips' own sums still hold, but for their changes."""
    number = future.plan.shifts[van].first
    while number:
        trip = future.plan.trips[number]
        trip.van, trip.changes, node, number = van, 0, trip.first, trip.later
        while node and future.vans[van].rates.changes:
            trip.changes += is_change(future.stops[node], future.vans[van].bit)
            node = future.plan.links[node].after
