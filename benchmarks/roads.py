"""How close `/learn` comes to known roads from 2,000 stops: python -m benchmarks.roads"""

import time

import numpy as np

import simulator
from tests.simulator.learning.records import KINDS, TRUTH, records

SEEDS = range(100, 120)


def main() -> None:
    print("records", *TRUTH, "all within 0.05", "seconds", sep=" | ")
    for kind, habits in KINDS.items():
        truth, errors, started = habits.get("truth", TRUTH), [], time.process_time()
        for seed in SEEDS:
            roads, _ = simulator.learn_roads([simulator.Day(**day) for day in records(seed, **habits)])
            assert roads
            assert roads.variation
            seen = roads.variation.model_dump() | {"pace": roads.pace}
            errors.append([seen[name] - truth[name] for name in TRUTH])
        typical = (f"{error:.3f}" for error in np.sqrt(np.mean(np.square(errors), axis=0)))
        close, seconds = (np.abs(errors) <= 0.05).all(axis=1).sum(), time.process_time() - started
        print(kind, *typical, f"{close} of {len(SEEDS)}", f"{seconds / len(SEEDS):.1f}", sep=" | ")


if __name__ == "__main__":
    main()
