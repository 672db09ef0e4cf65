"""Files in format version 1 must open whole in every later release. Never regenerate these samples."""

import json
from pathlib import Path

import pytest
from pydantic import ValidationError

from simulator import Day, SimulationResult
from simulator.study.tasks import Record

STORED = Path(__file__).with_name("version_1")


@pytest.mark.parametrize(
    ("model", "name"), [(Day, "day.json"), (SimulationResult, "result.json"), (Record, "journal.jsonl")]
)
def test_a_stored_file_opens_with_nothing_lost(model, name):
    stored = json.loads((STORED / name).read_text())
    assert model.model_validate(stored).model_dump(mode="json", exclude_unset=True) == stored


def test_a_day_from_a_later_release_is_refused_by_name():
    with pytest.raises(ValidationError, match="later release"):
        Day.model_validate(json.loads((STORED / "day.json").read_text()) | {"format_version": 2})
