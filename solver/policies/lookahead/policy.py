"""From the plan to candidates to a winner, and what the dispatcher is told about the rest."""

import math
from dataclasses import dataclass, replace

from solver.base.arrays import Floats
from solver.base.clock import Clock
from solver.policies.lookahead import candidates, futures
from solver.policies.lookahead.race import OWN, Handicap, Race
from solver.policies.planning import PlannedDay, Planner
from solver.policies.protocol import Choice, Outlook, Weighed
from solver.problem import Problem
from solver.routing.search import Stored, stored, trips_of
from solver.schema import Options

SCENARIO_HEAT = 0.3
# With more stops than this, loading a scenario costs as much as searching it, so there are fewer.
_ALL_SCENARIOS_UP_TO = 300
_MAX_SCENARIO_CELLS = 60_000


@dataclass(frozen=True)
class Style:
    """How the work is divided between the plan and the scenarios."""

    plan_share: float
    race_share: float
    """Both as shares of a full search. The second is for the first round."""
    scenarios: int
    usual_candidates: int
    rounds: tuple[float, ...]
    """The share of the scenarios that each round adds."""
    handicap: Handicap
    scenarios_propose: bool = False


# With one van and no prices, each trip decides how many parcels the day has room for, and a scenario is quick
# to plan well. So the scenarios propose first trips, and the best of those goes.
SCENARIOS_DECIDE = Style(
    0.12,
    0.17,
    32,
    9,
    (0.25, 0.25, 0.5),
    Handicap(errors=0, margin=0.01, waiting=0.02, foresight=0.3, idle=1),
    scenarios_propose=True,
)
MAX_STOPS_FOR_SCENARIOS = 130
# Beyond this many stops the plan needs a larger share to settle, and the race's work stops growing.
SMALL_DAY = 50
# On any other day, short searches differ by more than candidates do, and a scenario's plan gains much from
# its foresight. So the plan decides, unless the scenarios clearly contradict it.
PLAN_DECIDES = Style(1.0, 0.12, 12, 3, (1.0,), Handicap(errors=2, margin=0.2, waiting=0, foresight=0, idle=0))
# The one scenario only puts figures on the alternatives.
NOTHING_IN_DOUBT = replace(PLAN_DECIDES, plan_share=1.25, race_share=0.02)


def choose(problem: Problem, options: Options, clock: Clock) -> Choice:
    if len(problem.stops) == 1:
        return Choice({}, 0.0, proven=True, plan=[])
    is_certain = futures.is_certain(problem.forecasts)
    is_simple = len(problem.vans) == 1 and not problem.costs and len(problem.stops) <= MAX_STOPS_FOR_SCENARIOS
    style = NOTHING_IN_DOUBT if is_certain else SCENARIOS_DECIDE if is_simple else PLAN_DECIDES
    if style is SCENARIOS_DECIDE:
        size = min(max(len(problem.stops) / SMALL_DAY, 1), 2)
        style = replace(style, plan_share=style.plan_share * size**2, race_share=style.race_share / size)
    planner = Planner(
        problem, options, clock, *futures.planning_releases(problem.forecasts), style.plan_share
    )
    day = planner.plan()
    if clock.expired():
        return planner.choice(day, list(day.ready))
    race = _run_race(
        planner, day, style, 1 if is_certain else _scenario_count(problem, style, options), options
    )
    winner = OWN if is_certain else race.leader()
    routes = candidates.sent_by(race.candidates[winner])
    if routes != day.ready:
        wait = min([options.max_wait, *(each.cutoff for each in race.candidates[winner] if each.cutoff > 0)])
        day = planner.plan_after(day, routes, wait)
    choice = planner.choice(day, list(routes))
    if not is_certain:
        now = Outlook.total([day.outlook(), [-figure for figure in choice.later]])
        later = Outlook(
            *(max(whole - part, 0) for whole, part in zip(race.outlook(winner), now, strict=True))
        )
        choice = replace(choice, later=later, objective=planner.score(race.outlook(winner)))
    return replace(choice, alternatives=_alternatives(race, winner, choice.objective))


def _scenario_count(problem: Problem, style: Style, options: Options) -> int:
    usual = style.scenarios * math.sqrt(options.effort) * min(_ALL_SCENARIOS_UP_TO / len(problem.stops), 1)
    count = options.scenarios or max(round(usual), 4 * len(style.rounds))
    return min(count, _MAX_SCENARIO_CELLS // len(problem.stops))


def _run_race(planner: Planner, day: PlannedDay, style: Style, scenarios: int, options: Options) -> Race:
    problem, counts = planner.problem, [math.ceil(share * scenarios) for share in style.rounds]
    # A third of the first round goes into the scenarios' own plans. Later rounds have fewer candidates.
    moves = planner.moves / style.plan_share * style.race_share / counts[0]

    def draw(number: int) -> tuple[Floats, list[Stored]]:
        releases, start = (
            futures.scenarios(problem.forecasts, counts[number], options.seed + number),
            stored(day.trips),
        )
        return releases, [
            planner.search_in(each, planner.vans, start, moves / 3, SCENARIO_HEAT).stored for each in releases
        ]

    releases, plans = draw(0)
    if style.scenarios_propose:
        days = (
            PlannedDay.of(problem, release, trips_of(plan))
            for release, plan in zip(releases, plans, strict=True)
        )
        steps = candidates.from_scenarios(day, days, options.max_wait)
    else:
        steps = candidates.near_the_plan(day)
    race, each_trial = (
        Race(planner, steps, style.handicap, options.max_wait),
        2 * moves / 3 / style.usual_candidates,
    )
    race.run_round(releases, plans, each_trial)
    for number in range(1, len(counts)):
        if not race.narrow() or planner.clock.expired():
            break
        race.run_round(*draw(number), 3 * each_trial)
    return race


def _alternatives(race: Race, winner: int, objective: float) -> list[Weighed]:
    """The best few that send something else, with the best wait always among them."""
    by_parcels: dict[frozenset[int], Weighed] = {}
    for number in sorted(
        range(len(race.candidates)), key=lambda each: (each != winner, -race.standing(each))
    ):
        nodes = tuple(
            node for route in candidates.sent_by(race.candidates[number]).values() for node in route
        )
        score = objective + min(race.standing(number) - race.standing(winner), 0)
        outlook = race.outlook(number)
        outlook = outlook._replace(deliveries=max(outlook.deliveries, len(nodes)))
        by_parcels.setdefault(
            frozenset(nodes), Weighed(nodes, score, outlook, race.standard_error(number, winner))
        )
    others = list(by_parcels.values())[1:]
    return others[:3] + [other for other in others[3:] if not other.nodes]
