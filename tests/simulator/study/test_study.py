"""Studies: their figures, their journal, and the same results on Dask."""

import json
import signal
import socket
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import pytest
from scipy import stats

import simulator
from app.cli import main
from tests.app.servers import free_port, running, wait_until

pytestmark = pytest.mark.slow

GRID = ["study", "--layout", "mixed", "--customers", "12", "--seed", "1", "--delta", "1", "--workers", "1"]
GRID += ["--policy", "myopic-heuristic", "--policy", "vfa-2s"]


def study(folder, *more):
    main([*GRID, "--out", str(folder), *more])
    return json.loads((folder / "results.json").read_text())


def served(results, variant=None):
    return [run["served"] for run in results["runs"] if variant in (None, run["variant"])]


def test_the_tables_hold_paired_intervals_and_gaps(tmp_path):
    results = study(tmp_path, "--bound", "--bound-time-limit-ms", "50")
    first, second = served(results, "myopic-heuristic"), served(results, "vfa-2s")
    interval = stats.ttest_rel(second, first).confidence_interval()
    row = results["tables"]["all days"][1]
    assert (row["versus_first"] - row["ci95"], row["versus_first"] + row["ci95"]) == pytest.approx(
        interval, abs=0.011
    )
    assert row["gap_to_bound"] >= row["gap_to_best"] >= 0
    assert list(results["tables"]) == ["all days", "by beta", "by c"]


def test_an_interrupted_study_resumes_without_losing_or_repeating_a_run(tmp_path):
    journal, more = tmp_path / "journal.jsonl", ["--policy", "lookahead", "--option", "effort=0.5"]
    # A background job inherits SIGINT as ignored, and would pass that on.
    heed_interrupts = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with running(
        [sys.executable, "-m", "app", *GRID, "--out", tmp_path, *more], preexec_fn=heed_interrupts
    ) as process:
        wait_until(lambda: journal.exists() and journal.read_text().count("}\n") >= 2)
        process.send_signal(signal.SIGINT)
        process.wait(60)
    kept = journal.read_text()
    journal.write_text(kept + '\n{"key": "torn')
    assert (
        len(study(tmp_path, *more)["runs"])
        == journal.read_text().count('"served"')
        == 36
        > kept.count('"served"')
    )


def test_a_malformed_day_is_named_and_the_others_run(tmp_path, capsys):
    day = simulator.generate(simulator.Recipe(customers=8)).model_dump() | {"name": "=1+1"}
    (tmp_path / "good.json").write_text(json.dumps(day))
    day["parcels"][2]["arrival"] = "noon"
    (tmp_path / "bad.json").write_text(json.dumps(day))
    files = [str(tmp_path / name) for name in ("bad.json", "good.json")]
    with pytest.raises(SystemExit):
        main(["study", *files, "--option", "batch_size=3,6", "--workers", "1", "--out", str(tmp_path)])
    assert "parcels[2].arrival of parcel 'p3'" in capsys.readouterr().err
    rows = (tmp_path / "runs.csv").read_text().splitlines()[1:]
    assert [(row.split(",")[0], row.split(",")[3]) for row in rows] == [
        ("'=1+1", f"vfa-2s batch_size={n}") for n in (3, 6)
    ]


def test_a_dask_cluster_gives_the_same_results(tmp_path):
    dask, port = Path(sys.executable).with_name("dask"), free_port()
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as cluster:
        cluster.enter_context(running([dask, "scheduler", "--port", str(port), *local]))
        wait_until(lambda: not socket.create_connection(("127.0.0.1", port)).close())
        for _ in range(2):
            cluster.enter_context(running([dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]))
        on_dask = study(tmp_path / "dask", "--scheduler", address)
    assert served(on_dask) == served(study(tmp_path / "local"))
