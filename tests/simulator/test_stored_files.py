"""Files in format version 1 must open whole in every later release. Never regenerate these samples."""

import json
from pathlib import Path

import pytest
from pydantic import ValidationError

from simulator import Day, Recipe, SimulationResult, generate
from simulator.report import report_html
from simulator.study.tasks import Record, Subject, Task
from solver import Options
from solver.schema import Calibration
from tests.solver.states import ask, parcel, state

STORED = Path(__file__).with_name("version_1")


@pytest.mark.parametrize(
    ("model", "name"),
    [
        (Day, "day.json"),
        (SimulationResult, "result.json"),
        (Record, "journal.jsonl"),
        (Calibration, "calibration.json"),
    ],
)
def test_a_stored_file_opens_with_nothing_lost(model, name):
    stored = json.loads((STORED / name).read_text())
    assert model.model_validate(stored).model_dump(mode="json", exclude_unset=True) == stored


def test_a_day_from_a_later_release_is_refused_by_name():
    with pytest.raises(ValidationError, match="later release"):
        Day.model_validate(json.loads((STORED / "day.json").read_text()) | {"format_version": 2})


def test_a_stored_calibration_still_means_what_it_did():
    """It was learned from trucks of `north` that came about an hour after an ETA two hours out."""
    inbound = [parcel("a", 5, release={"type": "eta", "at": 120, "source": "north"})]
    body = state([], inbound, deadline=600, calibration=json.loads((STORED / "calibration.json").read_text()))
    assert ask(body, "oprd-pe")["plan"][0]["depart_at"] == pytest.approx(180, abs=3)


def test_a_study_resumes_from_a_journal_of_version_1():
    """This key is the one that version 1 gave the same run."""
    subject = Subject("day", generate(Recipe(customers=9, seed=4)).model_dump_json(), {})
    assert Task(subject, "vfa-2s", Options(), "vfa-2s").blank().key == "e051cde0b97298431a35"


def test_a_stored_result_still_makes_a_report():
    result = SimulationResult.model_validate_json((STORED / "result.json").read_text())
    assert f"of {result.parcels} parcel" in report_html([result])


def test_a_study_has_the_papers_settings_unless_it_is_given_others():
    def key(**options):
        return Task(Subject("day", "", {}), "vfa-2s", Options(**options), "vfa-2s").blank().key

    assert key() == key(margin=0) != key(margin=1) != key(margin=2)
    assert key() == key(paper_batches=True) != key(paper_batches=False)
    assert Task(Subject("day", "", {}), "vfa-2s", Options(), "vfa-2s").settings.paper_batches
