from argparse import Namespace
from collections.abc import Iterator
from itertools import product
from typing import Any

from rich.console import Console
from rich.progress import track

from app.cli.generate import designed_days
from app.cli.inputs import days_in, option_values, roads_for
from app.cli.terminal import complain, complaining, print_table
from app.intake.bodies import validated
from app.settings import load_settings
from simulator import SimulationRequest
from simulator.replay import replay_options
from simulator.study.runner import run_study
from simulator.study.summary import FACTORS, summarize, write_results
from simulator.study.tasks import HINDSIGHT, Subject, Task
from solver import Options


def run(arguments: Namespace) -> bool:
    variants = list(_variants(arguments))
    calibration = load_settings().defaults(arguments.calibration).calibration
    subjects, all_read = _subjects(arguments)
    tasks = [Task(subject, *variant, calibration) for subject in subjects for variant in variants]
    arguments.out.mkdir(parents=True, exist_ok=True)
    finishing = run_study(tasks, arguments.out / "journal.jsonl", arguments.workers, arguments.scheduler)
    try:
        records = list(track(finishing, "Replaying", total=len(tasks), console=Console(stderr=True)))
    except KeyboardInterrupt:
        complain(f"stopped; finished runs are kept in {arguments.out}, and the same command resumes")
        raise
    labels = [label for *_, label in variants]
    records.sort(key=lambda record: (labels.index(record.variant), record.day))
    for record in records:
        if record.error:
            complain(record.error, f"{record.day}, {record.variant}")
    tables = summarize(records)
    write_results(records, tables, arguments.out)
    for title, rows in tables.items():
        print_table(title, rows)
    return all_read and not any(record.error for record in records)


def _variants(arguments: Namespace) -> Iterator[tuple[Any, Options, str]]:
    values = option_values(arguments.option)
    policies = list(dict.fromkeys(arguments.policy or [load_settings().default_policy]))
    widest_margin = 0.0
    for policy, cell in product(policies, product(*values.values())):
        options = dict(zip(values, cell, strict=True))
        request = validated(SimulationRequest, {"generate": {}, "policies": [policy], "options": options})
        varied = [f"{name}={value}" for name, value in options.items() if len(values[name]) > 1]
        widest_margin = max(widest_margin, replay_options(request.options).margin)
        yield policy, request.options, " ".join([policy, *varied])
    if arguments.bound:
        options = {"time_limit_ms": arguments.bound_time_limit_ms, "margin": widest_margin}
        yield HINDSIGHT, validated(Options, options), HINDSIGHT


def _subjects(arguments: Namespace) -> tuple[list[Subject], bool]:
    """The distinct days that could be read, and whether that was all of them."""
    subjects, files_read = [], 0
    for path in arguments.files:
        with complaining(path):
            for each in days_in(path, arguments):
                subjects.append(Subject(each.day.name, each.day.model_dump_json(), {}, *roads_for(each.day)))
            files_read += 1
    for recipe, day in () if arguments.files else designed_days(arguments):
        subjects.append(
            Subject(day.name, day.model_dump_json(), {name: getattr(recipe, name) for name in FACTORS})
        )
    return list({subject.text: subject for subject in subjects}.values()), files_read == len(arguments.files)
