"""Days replayed side by side."""

import threading

import pytest

import simulator
import solver
from simulator.batch import Answered, Ended, FirstAnswer, replay_days
from simulator.simulation import Simulation


def simulations(count, **settings):
    recipes = (simulator.Recipe(customers=14, trucks=2, vehicles=2, seed=seed) for seed in range(count))
    fields = {
        "policies": ["lookahead"],
        "options": {"effort": 0.01},
        "compare_fleets": True,
        "slower_roads": True,
    }
    return [Simulation(simulator.SimulationRequest(generate=each, **fields), **settings) for each in recipes]


@pytest.mark.slow
def test_every_day_is_answered_before_the_checks_and_threads_change_no_result():
    news = list(replay_days(simulations(3), threads=3))
    (first,), ended = ([each for each in news if isinstance(each, kind)] for kind in (FirstAnswer, Ended))
    assert sum(isinstance(each, Answered) for each in news[: news.index(first)]) == 3
    assert [(each.fleets, each.slower) for each in first.results] == [([], None)] * 3
    assert ended == [(number, each.whole()) for number, each in enumerate(simulations(3))]


@pytest.mark.slow
def test_a_day_that_fails_stops_no_other():
    def decide(_):
        raise simulator.ReplayError("no answer")

    days = [*simulations(1, decide=decide), *simulations(1)]
    failed, whole = (each.outcome for each in replay_days(days) if isinstance(each, Ended))
    assert (str(failed), len(whole.fleets)) == ("no answer", 2)


def test_closing_it_ends_the_work():
    calls, threads = [], threading.active_count()

    def decide(request):
        calls.append(request)
        return solver.decide(request)

    news = replay_days(simulations(40, decide=decide))
    next(news)
    news.close()
    assert threading.active_count() == threads
    assert len({request.known[0].location.x for request in calls}) < 40
