"""A reason that is called proven must hold under every plan."""

import pytest

from tests.solver.oracle import deliverable_sets
from tests.solver.states import DAY_RULES, FLEET_RULES, ask, matrix_state, mixed_state, random_state

PROVEN = {"too_far", "too_big", "window_missed", "no_road", "no_skill"}


@pytest.mark.slow
def test_no_plan_delivers_a_parcel_that_is_held_for_a_proven_reason():
    seen = set()
    for seed in range(300):
        shape = {"known": 3, "inbound": 1, "vans": 1 + seed // 2 % 2, "certain": True}
        body = (
            mixed_state(seed, FLEET_RULES + DAY_RULES, **shape) if seed < 200 else random_state(seed, **shape)
        )
        held = {each["id"]: each["reason"] for each in ask(body, "myopic-heuristic")["held"]}
        assert not {id for id in held if held[id] in PROVEN} & set().union(*deliverable_sets(body))
        seen |= set(held.values())
    assert seen >= PROVEN


def test_a_stop_that_lies_behind_an_undeliverable_one_is_cut_off():
    body = matrix_state([[0, 5, None], [5, 0, 5], [5, 5, 0]], vehicles=[{"id": "v", "capacity": 2}])
    body["known"][0]["size"] = 3
    assert [each["reason"] for each in ask(body, "myopic-heuristic")["held"]] == ["too_big", "no_road"]
