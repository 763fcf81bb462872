"""Usage: run.py [BENCHMARK]...

Prints a table of femrun's speed and memory against its goals, and fails if one is missed. It wants an idle
machine with two cores or more. REPEATS in the environment says how many tries each program gets.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial

import adaptivity
import goals
import race
from measure import WORK, Goal

BENCHMARKS: dict[str, Callable[[], Iterator[Goal]]] = {
    **{case: partial(race.race, case) for case in race.WORKLOADS},
    "shuffled": goals.shuffled,
    "curved": goals.curved,
    "definition": goals.definition,
    "orders": goals.orders,
    "elasticity": goals.elasticity,
    "files": goals.files,
    "growth": goals.growth,
    "multigrid": goals.multigrid,
    "ranks": goals.ranks,
    "passes": adaptivity.passes,
    "corner": adaptivity.corner,
    "drum": adaptivity.drum,
}


def main(names: list[str]) -> int:
    if not set(names) <= set(BENCHMARKS):
        sys.exit(f"{__doc__}\nThe benchmarks are: {' '.join(BENCHMARKS)}")
    WORK.mkdir(parents=True, exist_ok=True)
    print("| benchmark | figures | result | goal |\n| --- | --- | --- | --- |")
    missed = False
    for name in names or BENCHMARKS:
        for goal in BENCHMARKS[name]():
            print(goal.row(), flush=True)
            missed |= not goal.is_met()
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
