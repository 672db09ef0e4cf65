"""A logbook's events, added up: where each parcel is, and which trips have left."""

import math
import statistics
from collections.abc import Iterable, Iterator
from typing import Any

from simulator.days.day import Day, DayParcel
from simulator.replay.records import LOADING_MINUTES
from simulator.sheets.names import gist_of
from solver.schema import Promise
from today.corrections import Corrections
from today.depot import changed_by
from today.events import Event, minutes
from today.locks import Locks
from today.logbook import Logbook
from today.rows import as_listed, as_of, foretell, last_eta, with_eta
from today.trip import Handover, Trip
from today.wording import van_name

_UNRECORDED: dict[str, Any] = {"van": None, "departed": None, "delivered": None, "failed": False}


class Ledger:
    def __init__(self, logbook: Logbook) -> None:
        self.depot, self.now = logbook.day, logbook.now
        """The depot has the fleet and the terms as they were last set."""
        self.parcels: dict[str, DayParcel] = {}
        """With the cancelled ones, and with nothing in them that is dated after now."""
        self.cancelled: dict[str, float] = {}
        """By parcel, when it was."""
        self.delivered: set[str] = set()
        """By a sheet's status, with no time."""
        self.stranded: dict[str, str] = {}
        """By parcel, the van that broke down with it."""
        self.given_up: set[str] = set()
        """After they were stranded, and so with no attempt at the door."""
        self.faults: dict[str, str] = {}
        self.unplaced: set[str] = set()
        self.promises: dict[str, Promise] = {}
        self.overtaken: set[str] = set()
        """Those whose window a sheet has changed since their promise."""
        self.trips: dict[str, list[Trip]] = {van.id: [] for van in logbook.day.fleet}
        """By van, in the order of departure."""
        self.trip_of: dict[str, Trip] = {}
        """By parcel, the one that has it or delivered it."""
        self.out_of_service: dict[str, float] = {}
        self.locks, self._corrections = Locks(), Corrections()
        self._aliases: dict[str, str] = {}
        """The vans of the fleet, by the other names that a sheet has for them."""
        self._listed: dict[str, DayParcel] = {}
        self._unloaded_at: dict[str, float] = {}
        self._over_by = self.now if logbook.practice else -math.inf
        self._merge((as_of(each, self.now) for each in logbook.day.parcels), self.now)
        for event in logbook.events:
            if event.at <= self.now:
                self._enter(event)

    def day(self) -> Day:
        """What has happened so far, without cancelled orders. A van that is out of service ends its shift."""
        vans = [
            van.model_copy(update={"deadline": min(minutes(van.deadline), self.out_of_service[van.id])})
            if van.id in self.out_of_service
            else van
            for van in self.depot.fleet
        ]
        # Nothing says when or by whom such a parcel was delivered, so no replay could be compared with it.
        untold = {id for id in self.delivered if self.parcels[id].departed is None}
        parcels = [each for id, each in self.parcels.items() if id not in self.cancelled and id not in untold]
        return self.depot.model_copy(update={"parcels": parcels, "vehicles": vans, "trips": None})

    def cancelled_parcels(self) -> list[DayParcel]:
        """As a replay takes them. One that was recalled from a van is on no trip."""
        return [
            self.parcels[id].model_copy(update=_UNRECORDED | {"cancelled_at": at})
            for id, at in self.cancelled.items()
        ]

    def notes(self) -> list[str]:
        """On the vans that a sheet calls quite otherwise than the fleet does."""
        return [
            f"The sheet's van {name!r} is taken as {van_name(id)}."
            for name, id in self._aliases.items()
            if gist_of(name) != gist_of(van_name(id))
        ]

    def is_left(self, id: str) -> bool:
        if not (parcel := self.parcels.get(id)):
            return False
        is_elsewhere = any(
            id in each for each in (self.cancelled, self.delivered, self.stranded, self.given_up)
        )
        return not is_elsewhere and parcel.departed is None and parcel.delivered is None

    def works(self, van: str) -> bool:
        return van not in self.out_of_service

    def is_unreadable(self, row: DayParcel) -> bool:
        """The sheet reader keeps a faulty row as a parcel for the depot itself, which never comes."""
        return row.arrival is None and not row.forecasts and row.location == self.depot.depot

    def usual_service(self) -> float | None:
        services = [each.service for each in self.parcels.values() if not self.is_unreadable(each)]
        return statistics.mode(services) if services else None

    def _enter(self, event: Event) -> None:
        self._enter_order(event)
        named = [self.parcels[id] for id in dict.fromkeys(event.parcels) if id in self.parcels]
        self._enter_parcels(event, named)
        if event.van in self.trips:
            self._enter_van(event, event.van, named)
        self.depot = changed_by(event, self.depot)

    def _enter_order(self, event: Event) -> None:
        rows = (as_listed(row, event, minutes(self.depot.start)) for row in event.rows)
        match event.type:
            case "listed":
                self._merge(map(self._corrections.with_service, rows), event.at)
                self.faults |= event.faults
                self.unplaced = self.unplaced - event.faults.keys() | set(event.unplaced)
            case "ordered":
                self._merge(rows, event.at)
            case "corrected":
                for row in (each for each in event.rows if each.id in self.parcels):
                    before = self.parcels[row.id]
                    self.parcels[row.id] = self._corrections.correct(before, row)
                    # The customer has asked for another time than was promised.
                    if row.window != before.window:
                        self.promises.pop(row.id, None)
            case "promised":
                for each in (each for each in event.promises if each.id in self.parcels):
                    self.promises[each.id] = Promise(earliest=each.earliest, latest=each.latest)
                    self.overtaken.discard(each.id)
            case "terms_set" if event.terms and event.terms.service is not None:
                if (usual := self.usual_service()) is not None:
                    self._corrections.change_service(self.parcels.values(), usual, event.terms.service)
            case "van_set" if event.vehicle:
                self.trips.setdefault(event.vehicle.id, [])

    def _enter_parcels(self, event: Event, named: list[DayParcel]) -> None:
        for parcel in named:
            id, is_left = parcel.id, self.is_left(parcel.id)
            match event.type:
                case "listed" if id not in self._unloaded_at or id in self.trip_of:
                    self.delivered.add(id)
                case "arrived" if is_left:
                    parcel.arrival = min(minutes(parcel.arrival), event.at)
                case "delayed" if is_left and minutes(parcel.arrival) > event.at:
                    foretell(parcel, event.at, with_eta(parcel, minutes(event.time)))
                case "cancelled" if is_left:
                    self._cancel(id, event.at)
                case "recalled":
                    self._cancel(id, event.at)
                case "failed" if self.stranded.pop(id, None):
                    self.given_up.add(id)
                case "failed":
                    parcel.failed = parcel.departed is not None
                case "brought_back" if not is_left and id not in self.cancelled:
                    if trip := self._unload(id, event.at):
                        trip.missed.add(id)

    def _enter_van(self, event: Event, van: str, named: list[DayParcel]) -> None:
        last = self.trips[van][-1] if self.trips[van] else None
        out = last if last and last.back is None else None
        match event.type:
            case "locked":
                self.locks.replace(van, event.locks)
            case "left" if left := [each for each in named if self.is_left(each.id)]:
                trip = self._load(
                    van, minutes(event.time, event.at + self.depot.loading_time), left, event.at
                )
                trip.advised, trip.over_by = event.route or trip.advised, self._over_by
            case "reached" if out:
                out.done = {each.id for each in named if self.trip_of.get(each.id) is out}
                out.done_at, out.expected = minutes(event.time, event.at), None
            case "expected" if last:
                last.expected, last.expected_since = event.time, event.at
            case "broke_down":
                self._stop_work(van, event.at)
                if out:
                    self._strand(
                        out, [each.id for each in named if self.trip_of.get(each.id) is out], event.at
                    )
            case "handed_over" if self.works(van):
                self._hand_over(van, out, [each for each in named if each.id in self.stranded], event)
            case "back" if out:
                out.back = event.at
            case "out_of_service":
                self._stop_work(van, event.at)
            case "in_service":
                self.out_of_service.pop(van, None)
                if out and out.is_broken_down:
                    out.is_broken_down, out.done_at = False, event.at

    def _cancel(self, id: str, at: float) -> None:
        if self.parcels[id].delivered is None and id not in self.delivered:
            self.cancelled.setdefault(id, at)
            self.stranded.pop(id, None)
            if trip := self.trip_of.get(id):
                trip.drop(id)

    def _stop_work(self, van: str, at: float) -> None:
        self.out_of_service.setdefault(van, at)
        self.locks.replace(van, [])

    def _strand(self, trip: Trip, ids: list[str], at: float) -> None:
        for id in (id for id in ids if id not in self.cancelled):
            self._unload(id, at)
            trip.drop(id)
            self.stranded[id] = trip.van
        trip.is_broken_down, trip.done, trip.done_at, trip.expected = True, set(trip.stops()), at, None

    def _hand_over(self, van: str, trip: Trip | None, parcels: list[DayParcel], event: Event) -> None:
        if not parcels:
            return
        if not trip or event.time is not None:
            trip = self._new_trip(van, minutes(event.time, event.at))
            trip.over_by = self._over_by
        trip.handovers.append(Handover(event.at, [each.id for each in parcels]))
        for parcel in parcels:
            del self.stranded[parcel.id]
            parcel.van, parcel.departed, self.trip_of[parcel.id] = van, trip.depart, trip

    def _unload(self, id: str, at: float) -> Trip | None:
        """From the trip that had it, if any did."""
        self.parcels[id] = self.parcels[id].model_copy(update=_UNRECORDED)
        self._unloaded_at[id] = at
        self.stranded.pop(id, None)
        self.given_up.discard(id)
        self.delivered.discard(id)
        return self.trip_of.pop(id, None)

    def _merge(self, rows: Iterable[DayParcel], at: float) -> None:
        """A row renews what its parcel is. Of its story it adds only what is news, since a sheet lags."""
        rows = list(rows)
        gone = list(self._merged(rows, at))
        for row in sorted(gone, key=lambda each: minutes(each.departed)):
            parcel, depart = self.parcels[row.id], minutes(row.departed)
            if van := row.van and self._van_called(row.van):
                self._load(van, depart, [parcel], depart).over_by = at
            else:
                parcel.van, parcel.departed = row.van, depart
                parcel.arrival = minutes(parcel.arrival, depart)
        for row in (each for each in rows if each.cancelled_at is not None):
            self._cancel(row.id, minutes(row.cancelled_at))

    def _merged(self, rows: Iterable[DayParcel], at: float) -> Iterator[DayParcel]:
        """Yields those that tell of a departure which was not known."""
        for row in rows:
            if row.id in self.parcels and self.is_unreadable(row):
                continue
            before, self._listed[row.id] = self._listed.get(row.id), row
            known = self.parcels.get(row.id)
            story = {name: getattr(known, name) for name in ("forecasts", *_UNRECORDED)} if known else {}
            arrival = known.arrival if known and known.arrival is not None else row.arrival
            own = story | {"arrival": arrival, "cancelled_at": None} | self._corrections.of(row.id)
            parcel = self.parcels[row.id] = row.model_copy(update=_UNRECORDED | own)
            if known and parcel.window != known.window:
                self.overtaken.add(row.id)
            if before and arrival is None and row.forecasts and last_eta(row) != last_eta(before):
                foretell(parcel, at, row.forecasts[-1].release)
            is_news = minutes(row.departed, -math.inf) > self._unloaded_at.get(row.id, -math.inf)
            if is_news and parcel.departed is None and not (before and before.departed):
                self.cancelled.pop(row.id, None)
                self.given_up.discard(row.id)
                self.stranded.pop(row.id, None)
                yield row
            if row.delivered is not None:
                parcel.delivered = row.delivered
                self.stranded.pop(row.id, None)
            parcel.failed |= row.failed and not (before and before.failed)

    def _load(self, van: str, depart: float, parcels: list[DayParcel], at: float) -> Trip:
        """As in a day's records, parcels that a van takes within some minutes of each other are one trip."""
        near = (each for each in self.trips[van] if abs(each.depart - depart) <= LOADING_MINUTES)
        open_ = (each for each in near if minutes(each.back) > depart and not (each.dropped or each.missed))
        trip = next(open_, None) or self._new_trip(van, depart)
        trip.depart = max(trip.depart, depart)
        trip.parcels += [each.id for each in parcels]
        self.locks.release(van, (each.id for each in parcels))
        for parcel in parcels:
            parcel.van, parcel.departed, self.trip_of[parcel.id] = van, depart, trip
            parcel.arrival = min(minutes(parcel.arrival, at), depart)
        return trip

    def _new_trip(self, van: str, depart: float) -> Trip:
        self.trips[van].append(trip := Trip(van, depart, []))
        self.trips[van].sort(key=lambda each: each.depart)
        return trip

    def _van_called(self, name: str) -> str | None:
        """Where the settings only count the vans, they have numbers, and a sheet's names take those."""
        if name in self.trips:
            return name
        if name not in self._aliases:
            gist, free = gist_of(name), [id for id in self.trips if id not in self._aliases.values()]
            alike = [id for id in self.trips if gist_of(id) == gist]
            alike += [id for id in free if gist_of(id) == gist[-1:]]
            if choices := alike or [id for id in free if id.isdecimal() and not self.trips[id]]:
                self._aliases[name] = choices[0]
        return self._aliases.get(name)
