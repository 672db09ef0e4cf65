from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from app.cli.inputs import contents, is_json, sheet_from
from app.cli.terminal import complain, complaining, print_sources
from app.intake.bodies import load, validated
from simulator import Day, LearnRequest, Truck, learn
from simulator.learning import trucks_of
from solver.base.limits import MAX_HISTORY_CONTAINERS


def run(arguments: Namespace) -> bool:
    if arguments.out and arguments.out.resolve() in {path.resolve() for path in arguments.files}:
        raise ValueError("--out has the name of one of the files to learn from; choose another")
    histories = []
    for path in arguments.files:
        with complaining(path):
            histories.append(list(_trucks_in(path, arguments)))
    if len(histories) < len(arguments.files):
        return False
    # Each file has been checked, and may keep its own form of time.
    learned = learn(
        LearnRequest.model_construct(trucks=[truck for each in histories for truck in each], days=[])
    )
    if arguments.out:
        arguments.out.write_text(learned.calibration.model_dump_json(), encoding="utf-8")
    print_sources(learned.sources)
    if test := learned.validation:
        print(
            f"On {test.trucks} trucks that it had not seen, the calibration missed the arrival by "
            f"{test.mean_miss:.0f} minutes on average, and the bare ETA by {test.mean_miss_of_bare_eta:.0f}. "
            f"Its 80% range held {test.within_80:.0%} of them."
        )
    else:
        print("There are too few trucks to test the calibration on some that it has not seen.")
    for note in learned.notes:
        complain(note, "note")
    return True


def _trucks_in(path: Path, arguments: Namespace) -> Iterator[Truck]:
    raw = contents(path)
    if not is_json(path, raw):
        sheet = sheet_from(path, raw, arguments)
        for note in dict.fromkeys(note for each in sheet.days for note in each.notes):
            complain(note, "note")
        days = [each.day for each in sheet.days]
    elif isinstance(data := load(raw, MAX_HISTORY_CONTAINERS), dict) and data.keys() & {"trucks", "days"}:
        request = validated(LearnRequest, data)
        days = request.days
        yield from request.trucks
    else:
        days = [validated(Day, data)]
    yield from (truck for day in days for truck in trucks_of(day))
