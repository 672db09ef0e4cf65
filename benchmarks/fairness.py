"""The gain that the business case finds in a depot's own sheet, beside the gain that is known to be there.

python -m benchmarks.fairness [WEEKS [EFFORT]]
"""

import sys

from simulator.simulation import QUICK_EFFORT
from tests.simulator.fairness.weeks import as_sheet, business_case, run_by, week


def main(weeks: float = 4, effort: float = QUICK_EFFORT) -> None:
    print("| week | the depot's policy | known saving | found saving | 95% interval | verdict |")
    print("|---|---|---|---|---|---|")
    for seed in range(1, int(weeks) + 1):
        days = week(seed, customers=48, vehicles=2)
        runs = {policy: run_by(policy, days, effort=effort) for policy in ("lookahead", "myopic-heuristic")}
        costs = {policy: sum(run.cost for run in its) for policy, its in runs.items()}
        for policy in runs:
            review, _ = business_case(as_sheet(days, runs[policy]), effort=effort)
            known, found = 1 - costs["lookahead"] / costs[policy], review.differences["cost"]
            doubt = abs(found.ci95 / found.per_day * found.share)
            print(
                f"| {seed} | `{policy}` | {known:.1%} | {-found.share:.1%} | "
                f"±{doubt:.1%} | {review.verdict} |",
                flush=True,
            )


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
