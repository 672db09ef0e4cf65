"""Which columns say where a parcel goes, among those that give origins, pickups and positions."""

import math
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from statistics import median

from simulator.sheets import amounts
from simulator.sheets.contents import Column
from simulator.sheets.findings import Findings, Row, UnreadableError, quoted, set_with
from simulator.sheets.vocabulary import EXACT, ORIGINS, POSITIONS, VOCABULARY, other_words, words_of
from solver.base.geo import Point

PLACE_KINDS = (("lat", "lon"), ("coordinates",), ("x", "y"))
PLACE_FIELDS = tuple(field for fields in PLACE_KINDS for field in fields)
_AXES = " ".join(VOCABULARY[field].strong for field in ("lat", "lon", "x", "y"))
_DESTINATIONS = (
    "dest* des dst to drop* deliver* customer client* recipient consignee receiver addr* poi los losadres "
    "shipping stop klant* bestemming* aflever* bezorg* ziel* kunde* liefer* empfanger* livraison entrega "
    "consegna"
)
# Parcels come from these on a platform, and go to them from a wholesaler.
_TRADERS = (
    "restaurant* store shop merchant venue seller vendor supplier kitchen winkel* filial* magasin tienda "
    "negozio loja"
)
_RECIPIENTS = "dest* drop* customer client* recipient klant* kunde*"
_MEASURED = "gps scan* actual completion pod"
_MOST_COLUMNS = 10


@dataclass(frozen=True, eq=False)
class Place:
    columns: dict[str, Column]
    is_named: bool = True
    """Its headers say that it is a place."""

    @cached_property
    def headers(self) -> str:
        return " and ".join(quoted(column.header) for column in self.columns.values())

    @cached_property
    def cells(self) -> Counter[tuple[str, ...]]:
        rows = zip(*(column.sampled for column in self.columns.values()), strict=True)
        return Counter(cells for cells in rows if not any(map(amounts.is_blank, cells)))

    @cached_property
    def is_constant(self) -> bool:
        return self.cells.total() > 1 and max(self.cells.values()) >= 0.9 * self.cells.total()

    @cached_property
    def is_elsewhere(self) -> bool:
        return self.says(f"{ORIGINS} {POSITIONS}") and not self.says(_RECIPIENTS)

    @cached_property
    def is_origin(self) -> bool:
        """On the globe, and not the same on every row."""
        is_named = self.says(f"{ORIGINS} {_TRADERS}") and not self.says(f"{POSITIONS} {_MEASURED}")
        return is_named and not self.is_constant and "x" not in self.columns

    @cached_property
    def rank(self) -> tuple[float, int]:
        """The higher, the likelier that parcels go there."""
        field, column = next(iter(self.columns.items()))
        if self.says(_DESTINATIONS):
            by_words = 0.5 if self.says(_MEASURED) else 2
        elif self.says(_TRADERS):
            by_words = -1
        else:
            by_words = (column.likeness(field) >= EXACT) - 0.5 * (not self.is_named)
        kind = PLACE_KINDS.index(tuple(self.columns))
        return by_words - 4 * self.is_constant - 1.5 * (field == "x") - 10 * (not self.cells), -kind

    def says(self, words: str) -> bool:
        return any(column.says(words) for column in self.columns.values())

    @cached_property
    def points(self) -> list[Point]:
        """The distinct ones that can be read, the commonest first."""
        return [point for cells, _ in self.cells.most_common() if (point := self._point(cells))]

    def point_in(self, row: Row) -> Point | None:
        return self._point(tuple(row.cell(column.at) for column in self.columns.values()))

    def _point(self, cells: tuple[str, ...]) -> Point | None:
        with suppress(UnreadableError):
            if len(cells) == 1:
                return amounts.point(cells[0], self._is_lon_first)
            return amounts.degrees(cells[0]), amounts.degrees(cells[1])
        return None

    @cached_property
    def _is_lon_first(self) -> bool:
        return is_lon_first(self.columns["coordinates"])

    @cached_property
    def reach(self) -> float:
        """Addresses are many and far apart. Origins repeat, or huddle."""
        middle = [median(axis) for axis in zip(*self.points, strict=True)]
        return len(self.points) * median([math.dist(each, middle) for each in self.points] or [0])


def is_lon_first(column: Column) -> bool:
    """For both in one cell: as its header says, or else if the first cannot be a latitude."""
    named = [word for word in words_of(column.header) if word.startswith(("lat", "lon", "lng"))]
    if named:
        return not named[0].startswith("lat")
    return column.holds(lambda cell: abs(amounts.point(cell)[0]) > 90)


def find_places(free: list[Column], chosen: Mapping[str, Column | None]) -> tuple[Place | None, list[Place]]:
    """The destination, and the file's other places."""
    places = [place for fields in PLACE_KINDS for place in _named(fields, free, chosen)]
    picked = [place for place in places if any(map(chosen.get, place.columns))]
    places += _unnamed(free, places, chosen)
    if not (possible := picked or [place for place in places if not place.is_elsewhere]):
        return None, places
    best = max(possible, key=lambda place: (place.rank, place.reach))
    return best, [place for place in places if place.columns != best.columns]


def _named(fields: tuple[str, ...], free: list[Column], chosen: Mapping[str, Column | None]) -> list[Place]:
    def offers(field: str) -> list[Column]:
        if field in chosen:
            return list(filter(None, [chosen[field]]))
        named = (each for each in free if each.likeness(field))
        return [each for each in named if each.likeness(field) >= EXACT or each.fits(field)][:_MOST_COLUMNS]

    pairs = (columns for columns in product(*map(offers, fields)) if len(set(columns)) == len(fields))
    halves = {Place(dict(zip(fields, columns, strict=True))): columns for columns in pairs}
    if all(map(chosen.get, fields)):
        return list(halves)
    # Halves belong together if their other words agree, or else if both are left over and of one sort.
    agreed = [its for its in halves if len({other_words(half.header, _AXES) for half in halves[its]}) == 1]
    paired = {column for place in agreed for column in halves[place]}
    left_over = (place for place in halves if paired.isdisjoint(halves[place]))
    return agreed + [
        its for its in left_over if len({Place({"": half}).is_elsewhere for half in halves[its]}) == 1
    ]


def _unnamed(free: list[Column], named: list[Place], chosen: Mapping[str, Column | None]) -> list[Place]:
    """By what they hold. Figures with many decimals are taken for degrees only as a last resort."""
    free = [each for each in free if not any(each in place.columns.values() for place in named)]
    places = [
        Place({"coordinates": each}, is_named=False)
        for each in free
        if "coordinates" not in chosen and each.matches(r".*\.\d\d.*\.\d\d.*") and each.fits("coordinates")
    ]
    is_open = all(chosen.get(field, True) for field in ("lat", "lon"))
    if is_open and all(place.is_elsewhere or place.is_constant for place in named):
        halves = [*filter(None, map(chosen.get, ("lat", "lon"))), *(each for each in free if each.is_degrees)]
        halves.sort(key=lambda column: column.at)
        for first, second in zip(halves[::2], halves[1::2], strict=True) if len(halves) % 2 == 0 else ():
            is_swapped = first is chosen.get("lon") or second is chosen.get("lat")
            is_swapped |= first.likeness("lon") + second.likeness("lat") > 0
            lat, lon = (second, first) if is_swapped else (first, second)
            places.append(Place({"lat": lat, "lon": lon}, is_named=False))
    return places[:_MOST_COLUMNS]


def ask_for_place(elsewhere: list[Place], findings: Findings) -> None:
    choose = set_with("column", "lat=HEADER and lon=HEADER")
    if elsewhere:
        findings.fail(
            f"the place in {elsewhere[0].headers} seems to be an origin or a vehicle's position; add where "
            f"each parcel goes, or if it does go there, choose those columns {choose}"
        )
    else:
        findings.fail(
            "the header lacks each parcel's address, or its latitude and longitude; add either, or if the "
            "file has one, choose its columns "
            + set_with("column", "address=HEADER or lat=HEADER and lon=HEADER")
        )
