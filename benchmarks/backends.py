"""`auto` against `mip` on the same states from replayed days: python -m benchmarks.backends [DAY...]"""

import sys
from pathlib import Path

import numpy as np

import solver
from benchmarks.common import load_days, percentiles, play

MIP_LIMIT_MS = 5000

if __name__ == "__main__":
    requests = [each for day in load_days(list(map(Path, sys.argv[1:]))) for each in play(day, "vfa-2s")[1]][
        ::3
    ]
    reports = {}
    print("| backend | states | proven | mean ms | median ms | p95 ms |")
    for backend in ("auto", "mip"):
        options = solver.Options(backend=backend, time_limit_ms=MIP_LIMIT_MS)
        reports[backend] = [
            solver.decide(each.model_copy(update={"options": options})).solver for each in requests
        ]
        times = [report.elapsed_ms for report in reports[backend]]
        proven = sum(report.status == "optimal" for report in reports[backend])
        print(
            f"| {backend} | {len(times)} | {proven} | {np.mean(times):.1f} | {percentiles(times, 50, 95)} |"
        )
    leads = [
        (auto.objective - mip.objective, mip.status) for auto, mip in zip(*reports.values(), strict=True)
    ]
    print("unequal objectives, with mip's status:", [lead for lead in leads if abs(lead[0]) > 1e-6])
    auto_ms, mip_ms = (sum(report.elapsed_ms for report in each) for each in reports.values())
    print(f"ratio of total time: {mip_ms / auto_ms:.0f}")
