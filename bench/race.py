"""Whole runs of femrun beside other programs, each at its best on two cores."""

import sys
from collections.abc import Iterator
from typing import NamedTuple

from measure import (
    CURRENT_DOLFINX,
    DOLFINX,
    FREEFEM,
    PYPI_PYTHON,
    REPEATS,
    Goal,
    Measurement,
    femrun,
    peer,
    ratio,
)


class Rival(NamedTuple):
    name: str
    goal: float  # how many times faster femrun should be
    command: str  # prints the result, after its own seconds if it times itself
    settings: tuple[str, ...] = ("",)  # the fastest counts
    cores_credited: int = 1  # to a serial program whose work would split perfectly


def dolfinx(problem: str, goal: float, *solvers: str) -> Rival:
    return Rival("DOLFINx", goal, f"{DOLFINX} dolfinx_poisson.py {problem}", solvers)


def dolfinx_direct(problem: str) -> Rival:
    return Rival("DOLFINx (mumps)", 1, f"{DOLFINX} dolfinx_volumes.py {problem}")


def ngsolve(problem: str, *solvers: str) -> Rival:
    return Rival("NGSolve", 1.5, f"{PYPI_PYTHON} ngsolve_poisson.py {problem}", solvers)


def ngsolve_hybrid(problem: str, *ways: str) -> Rival:
    return Rival("NGSolve", 1, f"{PYPI_PYTHON} ngsolve_hybrid.py {problem}", ways)


def current_dolfinx(case: str, goal: float, solver: str) -> Rival:
    return Rival("DOLFINx 0.11", goal, f"{CURRENT_DOLFINX} dolfinx_problems.py {case}", (solver,))


def ngsolve_case(case: str, goal: float, solver: str) -> Rival:
    return Rival("NGSolve", goal, f"{PYPI_PYTHON} ngsolve_problems.py {case}", (solver,))


def both_direct(case: str, goal: float) -> list[Rival]:
    return [current_dolfinx(case, goal, "mumps"), ngsolve_case(case, goal, "sparsecholesky")]


MEGABYTES = {"cube-q4": 1000, "solid": 1200}

# For each case: how far the results may differ, and the rivals.
WORKLOADS = {
    "p1": (
        1e-6,
        [
            dolfinx("tria 1000 1", 3.5, "amg"),
            ngsolve("tria 1000 1", "sparsecholesky", "h1amg"),
            Rival("FreeFEM", 3.5, f"{FREEFEM} freefem_poisson.edp -DCELLS=1000 -DELEMENT=P1 -DDEGREE=3"),
            Rival("scikit-fem", 3, f"{PYPI_PYTHON} skfem_problems.py poisson 1000"),
        ],
    ),
    "p4": (1e-9, [dolfinx("tria 160 4", 6, "amg", "mumps"), ngsolve("tria 160 4", "sparsecholesky", "bddc")]),
    "q8": (1e-9, [dolfinx("quad 64 8", 8, "amg", "mumps"), ngsolve("quad 64 8", "sparsecholesky", "bddc")]),
    "plate": (
        1e-5,
        [
            Rival("GetFEM", 10, "/usr/bin/python3 getfem_plate.py 128"),
            Rival("scikit-fem", 6, f"{PYPI_PYTHON} skfem_problems.py plate 128"),
        ],
    ),
    "hhj": (1e-7, [ngsolve_hybrid("hhj 112 1", "mixed", "sparsecholesky")]),
    "hdg": (1e-9, [ngsolve_hybrid("hdg 67 2", "sparsecholesky", "bddc")]),
    "shapes": (3e-3, [Rival("FreeFEM", 4.5, f"{FREEFEM} freefem_shapes.edp", cores_credited=2)]),
    "cube": (1e-8, [dolfinx_direct("cube 48")]),
    "block": (1e-9, [dolfinx_direct("block 16")]),
    "stokes": (1e-6, both_direct("stokes", 4)),
    "dg": (1e-7, both_direct("dg", 3)),
    "cavity": (1e-6, [current_dolfinx("cavity", 3, "mumps")]),
    "heat": (1e-7, both_direct("heat", 3)),
    "cube-p1": (1e-7, [current_dolfinx("cube-p1", 1.5, "hypre")]),
    "cube-q4": (1e-7, [ngsolve_case("cube-q4", 8, "bddc")]),
    "solid": (1e-7, [current_dolfinx("solid", 4, "gamg")]),
}


def attempt(rival: Rival, setting: str) -> tuple[float, float, str]:
    seconds, (*own_seconds, energy) = peer(f"{rival.command} {setting}")
    return (own_seconds[0] if own_seconds else seconds) / rival.cores_credited, energy, setting


def best_attempt(rival: Rival) -> tuple[float, float, str]:
    first = min(attempt(rival, setting) for setting in rival.settings)
    return min([first] + [attempt(rival, first[2]) for _ in range(REPEATS - 1)])


def result_of(ours: Measurement) -> float:
    if "integrals" in ours.run:
        return float(ours.run["integrals"]["check"])
    return float(ours.run["statistics"]["energy"]["mean"] if "statistics" in ours.run else ours.run["energy"])


def our_best(case: str) -> Measurement:
    """`cube-p1` is mostly hypre, which has no threads. So it runs as the peer does: on two ranks if that is
    faster, and with its mesh off the clock."""
    if case != "cube-p1":
        return femrun(case)
    tries = [femrun(case, ranks=ranks) for ranks in (1, 2)]
    for one in tries:
        one.seconds -= one.phase("mesh")
    return min(tries, key=lambda one: one.seconds)


def race(case: str) -> Iterator[Goal]:
    tolerance, rivals = WORKLOADS[case]
    ours = our_best(case)
    for rival in rivals:
        seconds, theirs, setting = best_attempt(rival)
        if not abs(theirs / result_of(ours) - 1) < tolerance:
            sys.exit(f"{case}: femrun finds {result_of(ours)}, and {rival.name} {theirs}")
        name = f"{rival.name} ({setting})" if setting else rival.name
        yield ratio(f"`{case}`: {name} / femrun", seconds, ours.seconds, rival.goal, at_most=False)
    if case in MEGABYTES:
        yield Goal(
            f"peak memory of `{case}`, MB", f"{ours.run['dofs']:,} DOFs", ours.megabytes, MEGABYTES[case]
        )
