"""The goals for single phases, and those that hold femrun against itself."""

import math
import re
import sys
from collections.abc import Iterator

import meshes
from measure import BENCH, DOLFINX, REPEATS, WORK, Goal, execute, femrun, femrun_once, peer, ratio

PHASES = ("dofs", "assemble", "solve", "post")


def fastest_phase(case: str, settings: tuple[str, ...], *names: str) -> float:
    return min(femrun_once(case, settings, False).phase(*names) for _ in range(2 * REPEATS))


def shuffled() -> Iterator[Goal]:
    grid, free = femrun("p1"), femrun("p1", f"mesh={{file: {meshes.shuffled_mesh(WORK)}}}")
    yield ratio(
        "shuffled Gmsh mesh / `p1`, once the mesh is loaded", free.phase(*PHASES), grid.phase(*PHASES), 1.5
    )
    yield ratio("the same, as whole runs", free.seconds, grid.seconds, 1.5)
    settings = (
        f"mesh={{file: {meshes.shuffled_beam(WORK)}}}",
        "boundary=[{where: x < 1e-9, value: [0, 0, 0]}]",
    )
    grid, free = femrun("solid"), femrun("solid", *settings)
    what = f"shuffled Gmsh mesh with {free.run['dofs']:,} DOFs / `solid`, as whole runs"
    yield ratio(what, free.seconds, grid.seconds, 1.5)


def curved() -> Iterator[Goal]:
    path = meshes.curved_mesh(WORK)
    for order in 2, 4:
        settings = (f"mesh.file={path}", f"order={order}")
        command = f"{DOLFINX} dolfinx_curved.py {path.with_suffix('.npz')} {order}"
        attempts = [peer(command)[1] for _ in range(REPEATS)]
        assembly, errors, h1 = (min(column) for column in zip(*attempts, strict=True))
        if not abs(femrun_once("curved", settings, False).run["errors"]["h1"] / h1 - 1) < 1e-2:
            sys.exit(f"curved: at order {order} femrun and DOLFINx find different errors")
        for what, theirs, phase in ("assembly", assembly, "assemble"), ("errors", errors, "post"):
            ours = fastest_phase("curved", settings, phase)
            yield ratio(f"curved P{order}, {what}: DOLFINx / femrun", theirs, ours, 2, at_most=False)


def definition() -> Iterator[Goal]:
    source, count = re.subn(
        r"\.transform = transform", "", (BENCH.parent / "plugins/elements/argyris.c").read_text()
    )
    assert count == 1
    plugin = WORK / "argyris.so"
    execute(
        ["cc", "-O2", "-shared", "-fPIC", f"-I{BENCH.parent}/include", "-o", str(plugin), "-xc", "-"],
        input=source,
    )
    derived = femrun("plate", f"element={plugin}")
    yield ratio(
        "`plate` from `define` alone / with `transform`", derived.seconds, femrun("plate").seconds, 1.5
    )


def orders() -> Iterator[Goal]:
    """Half of the mixed mesh has the order of the other, and half is one lower."""
    fixed, by_cell, mixed = (
        fastest_phase("p4", ("element=[lagrange, transition]", f"order={order}"), "dofs", "assemble")
        for order in ("4", "4 + 0.5*x*y", "3.5 + 0.5*sin(1000*x + 3000*y) + 0.5")
    )
    yield ratio("DOFs and assembly of `p4`: order 4 cell by cell / fixed", by_cell, fixed, 1.1)
    yield ratio("the same: orders 3 and 4 scattered / fixed", mixed, fixed, 1.1)


def elasticity() -> Iterator[Goal]:
    yield ratio(
        "elasticity on a quarter of the nodes / `p1`", femrun("elasticity").seconds, femrun("p1").seconds, 1.5
    )


def files() -> Iterator[Goal]:
    small = femrun("p1", "mesh.rectangle.cells=16", "order=2", files=True, repeats=20)
    yield Goal("a small case with its files, ms", f"{small.run['dofs']} DOFs", 1000 * small.seconds, 50)
    yield ratio(
        "`p1` with its files / without", femrun("p1", files=True).seconds, femrun("p1").seconds, 4 / 3
    )


def growth() -> Iterator[Goal]:
    """Needs about 10 GB."""
    base, large = femrun("p1"), femrun("p1", "mesh.rectangle.cells=3164")
    size, factor = base.run["dofs"], large.run["dofs"] / base.run["dofs"]
    yield Goal("peak memory of `p1`, MB", f"{size:,} DOFs", base.megabytes, 900)
    figures = f"{large.megabytes:.0f} MB / {base.megabytes:.0f} MB"
    bound = factor * math.log(factor * size) / math.log(size)
    yield Goal("ten times the DOFs: memory", figures, large.megabytes / base.megabytes, bound)
    yield ratio("ten times the DOFs: time", large.seconds, base.seconds, factor**1.5)


def multigrid() -> Iterator[Goal]:
    """Each case against itself on a tenth of the DOFs, or a little less."""
    for case, cells in ("cube-p1", "45"), ("cube-q4", "11"), ("solid", "[31, 7, 7]"):
        small, large = femrun(case, f"mesh.box.cells={cells}", "solver=multigrid"), femrun(case)
        what = f"`{case}` / the same on 1/{large.run['dofs'] / small.run['dofs']:.1f} of the DOFs"
        figures = f"{large.megabytes:.0f} MB / {small.megabytes:.0f} MB"
        yield Goal(f"{what}: memory", figures, large.megabytes / small.megabytes, 12)
        yield ratio(f"{what}: time", large.seconds, small.seconds, 15)


def ranks() -> Iterator[Goal]:
    for case, *settings in (
        ("p1", "mesh.rectangle.cells=97", "mesh.refine=4"),
        ("cube-p1", "mesh.box.cells=33", "mesh.refine=2"),
    ):
        alone, shared = (femrun(case, *settings, files=True, repeats=1, ranks=count) for count in (1, 8))
        what = f"`{case}` refined to {alone.run['dofs']:,} DOFs: memory of the largest of 8 ranks / of one"
        figures = f"{shared.megabytes:.0f} MB / {alone.megabytes:.0f} MB"
        yield Goal(what, figures, shared.megabytes / alone.megabytes, 0.25)
