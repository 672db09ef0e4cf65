"""From bytes to JSON, against the standard parser."""

import json
import random
from dataclasses import replace

import pytest

from app.errors import RefusalError
from app.intake import outline
from app.intake.bodies import load, read
from solver import DecisionRequest
from solver.base import limits
from solver.schema import Location, PastParcel, Window
from solver.schema.location import Cells


def random_value(rng, depth):
    text = "".join(rng.choices('a\\"[]{},:é', k=rng.randrange(12)))
    if not depth or rng.random() < 0.2:
        return rng.choice([text, rng.uniform(-1e3, 1e3), rng.getrandbits(70), None, True])
    parts = [random_value(rng, depth - 1) for _ in range(rng.randrange(5))]
    return parts if rng.random() < 0.5 else {f"{text}{at}": part for at, part in enumerate(parts)}


def counted(value):
    if not isinstance(value, list | dict):
        return outline.Outline()
    parts = [counted(part) for part in (value.values() if isinstance(value, dict) else value)]
    return outline.Outline(
        commas=max(len(parts) - 1, 0) + sum(part.commas for part in parts),
        keys=len(parts) * isinstance(value, dict) + sum(part.keys for part in parts),
        containers=1 + sum(part.containers for part in parts),
        depth=1 + max((part.depth for part in parts), default=0),
        width=max([len(parts) * isinstance(value, dict), *(part.width for part in parts)]),
    )


def test_any_json_is_outlined_and_read_rightly_wherever_its_pieces_end(monkeypatch):
    rng = random.Random(0)
    for _ in range(100):
        monkeypatch.setattr(outline, "_PIECE", rng.choice([3, 17, 1000]))
        value = random_value(rng, 4)
        raw = json.dumps(value, ensure_ascii=rng.random() < 0.5).encode()
        found, true = outline.outline_of(raw), counted(value)
        assert (replace(found, width=true.width), load(raw)) == (true, value)
        assert true.width - outline._PIECE // 4 - 1 <= found.width <= true.width


def test_each_large_matrix_goes_back_to_its_own_place():
    days = [{"travel": {"durations": [[size] * size] * size, "unit": "x"}} for size in (70, 2, 80)]
    data = load(json.dumps({"days": days}).encode())
    assert data == {"days": days}
    assert [isinstance(day["travel"]["durations"], Cells) for day in data["days"]] == [True, False, True]


def test_a_flood_of_keys_is_refused_before_it_is_parsed():
    with pytest.raises(RefusalError, match="limit of 40 keys"):
        load(json.dumps(dict.fromkeys(range(41))).encode(), max_containers=10)


@pytest.mark.slow
def test_the_most_past_orders_and_parcels_pass_with_every_field_written_and_the_largest_matrix():
    def in_full(model, **given):
        return dict.fromkeys(model.model_fields) | given

    order = in_full(
        PastParcel,
        location=in_full(Location, index=1),
        window=in_full(Window, earliest=1.25, latest=300.5),
        needs=[],
        arrival=5,
    )
    parcel = {name: value for name, value in order.items() if name != "arrival"}
    body = {
        "now": 0,
        "deadline": 600,
        "depot": {"index": 0},
        "travel": {"type": "matrix", "durations": [[1] * limits.MAX_MATRIX_SIZE] * limits.MAX_MATRIX_SIZE},
        "known": [parcel | {"id": number} for number in range(limits.MAX_PARCELS)],
        "past_days": [{"parcels": [order] * (limits.MAX_PAST_PARCELS // 50)}] * 50,
    }
    request = read(DecisionRequest, json.dumps(body).encode())
    assert sum(len(day.parcels) for day in request.past_days) == limits.MAX_PAST_PARCELS
