"""The settings of VFA that are no options of a request."""

from typing import NamedTuple


class VfaTuning(NamedTuple):
    """The first two are the paper's. The others were set by replays, and may have seen reported days."""

    scenarios: int = 30
    daganzo_factor: float = 0.75
    sampled_tour_factor: float = 0.55  # later trips pick stops that lie together, unlike a random tour
    sampled_tours: int = 16
    most_sampled_stops: int = 100
    among_share: float = 0.5  # of the estimate, that a far trip drives on top of its way there and back
    searches: int = 4  # with many batches, those for the shorter budgets share so many full searches' work

    stem_share: float = 0.8  # for a fleet: the way out and back, of a mean direct trip and at most of a batch
    lead_share: float = 0.6  # a parcel with a window is expected this far along its batch's stops
    scenario_cells: int = 10_000_000  # caps the scenarios, as batching takes the square of the parcels
    urgent_trips: float = 4  # what a parcel that no batch would take is worth in a van's time, in lone trips
    generous_trips: float = 1.5  # one that can wait, where time is spent freely
    sparing_stops: float = 2  # and in stops, where it is spent sparingly
    short_trips: tuple[float, ...] = (0.5, 0.25)  # shares of the time left that trips are also routed for
    most_standing: float = 10  # a route that a later start would save more minutes stays at the depot
    moves_per_stop: float = 40
    most_moves: float = 5000
    certain_share: float = 0.2  # of `oprd-pe`'s work, for a day with nothing left to forecast


VFA = VfaTuning()
