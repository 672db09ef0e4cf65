"""`lookahead` on small days, against their least possible cost: python -m benchmarks.small_days"""

import argparse

from solver.routing.exact import small_day as exhaustive
from tests.solver.small_days import ROUNDING, achieved, small_day
from tests.solver.whole_day_oracle import least_cost

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=5000)
    parser.add_argument("--first", type=int, default=10_000, help="the seed of the first day")
    parser.add_argument("--parcels", type=int, nargs=2, default=(2, 5), help="the fewest and the most")
    parser.add_argument("--search-only", action="store_true", help="plan them as larger days are planned")
    arguments = parser.parse_args()
    if arguments.search_only:
        exhaustive.MAX_SHIFTS = 0
    dearer = far_dearer = 0
    for seed in range(arguments.first, arguments.first + arguments.days):
        day = small_day(seed, arguments.parcels)
        if abs((cost := achieved(day)) - (least := least_cost(day))) > ROUNDING:
            dearer, far_dearer = dearer + (cost > least), far_dearer + (cost > 1.005 * least)
            print(f"seed {seed}: {cost:.2f}, where the oracle has {least:.2f}", flush=True)
    print(f"{dearer} of {arguments.days} days cost more than the least possible, {far_dearer} by over 0.5%")
