"""Random problems on random meshes of the unit square or cube, large enough to be shared out."""

import random
from collections.abc import Callable
from typing import Any

Variant = dict[str, Any]
DIFFUSION = "(1 + x)*dot(grad(u), grad(v))"
PENALTY = "40/h*jump(u)*jump(v) - dot(avg(grad(u)), n)*jump(v) - dot(avg(grad(v)), n)*jump(u)"


def scattered(rng: random.Random, pieces: int = 1) -> Variant:
    """Squares side by side, with shaken vertices in any order, mixed cells and a hole."""
    size = rng.randint(5, 7)
    places = [(piece, i, j) for piece in range(pieces) for i in range(size + 1) for j in range(size + 1)]
    rng.shuffle(places)
    number = {place: index for index, place in enumerate(places)}

    def shaken(i: int) -> float:
        return (i + (rng.uniform(-0.2, 0.2) if 0 < i < size else 0)) / size

    cells = []
    for piece, i, j in places:
        if size not in (i, j) and (i, j) != (1, 1):
            a, b, c, d = (number[piece, i + di, j + dj] for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1)))
            cells += rng.choice([[[a, b, c, d]], [[a, b, c], [c, d, a]], [[b, c, d], [d, a, b]]])
    vertices = [[2 * piece + shaken(i), shaken(j)] for piece, i, j in places]
    return {"inline": {"vertices": vertices, "cells": cells}, "refine": rng.randint(0, 1)}


def grid(rng: random.Random, dimension: int, *shapes: str) -> Variant:
    refine = rng.randint(0, 4 - dimension)
    least = {1: 64, 2: 8, 3: 4}[dimension] >> refine
    cells = [rng.randint(least, least + 1) for _ in range(dimension)]
    if dimension == 1:
        return {"interval": {"cells": cells[0]}, "refine": refine}
    shape = rng.choice(shapes or (("tria", "quad", "crossed") if dimension == 2 else ("tet", "hex", "prism")))
    return {"rectangle" if dimension == 2 else "box": {"cells": cells, "shape": shape}, "refine": refine}


def vector(dimension: int, *components: Any) -> list[Any]:
    return list(components[:dimension])


def diffusion(rng: random.Random) -> Variant:
    mesh = rng.choice([scattered(rng), grid(rng, rng.randint(1, 3)), {"disk": {"rings": 2}, "refine": 2}])
    return {
        "mesh": mesh,
        "order": rng.randint(1, 3),
        "problem": {"weak": f"{DIFFUSION} + grad(u)[0]*v = x*v"},
        "boundary": [{"where": "x < 0.01", "value": "1 + x"}, {"where": "x > 0.99", "weak": "u*v = 2*v"}],
    }


def floating_pieces(rng: random.Random) -> Variant:
    return {
        "mesh": scattered(rng, 3),
        "order": rng.randint(1, 2),
        "problem": {"exact": "x^2 - 3*x*y"},
        "boundary": [{"at": "all", "flux": "exact"}, {"where": "x > 4.99", "value": "exact"}],
    }


def periodic(rng: random.Random) -> Variant:
    dimension = rng.randint(2, 3)
    sides = [("left", "right"), ("bottom", "top")][: rng.randint(1, 2)]
    return {
        "mesh": grid(rng, dimension),
        "order": rng.randint(1, 5 - dimension),
        "problem": {"weak": f"{DIFFUSION} = x*y*grad(v)[0]"},
        "boundary": [{"at": one, "periodic": other} for one, other in sides],
    }


def jumps(rng: random.Random) -> Variant:
    return {
        "mesh": grid(rng, rng.randint(1, 3)),
        "element": "discontinuous",
        "order": 1,
        "problem": {"weak": f"{DIFFUSION} + u*v = x^2*v", "facets": PENALTY},
        "boundary": rng.choice([[], [{"at": "left", "periodic": "right"}]]),
    }


def kinks(rng: random.Random) -> Variant:
    return {
        "mesh": grid(rng, 2),
        "order": rng.randint(2, 3),
        "problem": {"weak": f"{DIFFUSION} = y*v", "facets": "h*dot(jump(grad(u)), jump(grad(v)))"},
        "boundary": [{"at": "left", "periodic": "right"}, {"at": "top", "value": 1}],
    }


def constant_field(rng: random.Random) -> Variant:
    return {
        "mesh": rng.choice([scattered(rng), grid(rng, rng.randint(1, 3))]),
        "order": rng.randint(1, 2),
        "problem": {
            "fields": {"u": {"test": "v"}, "m": {"test": "r", "kind": "constant"}},
            "weak": f"{DIFFUSION} + m*v + (u - 0.5)*r = x^2*v",
        },
    }


def sliding_flow(rng: random.Random) -> Variant:
    dimension = rng.randint(2, 3)
    round_wall = dimension == 2 and rng.random() < 0.5
    return {
        "mesh": {"disk": {"rings": 2}, "refine": 1} if round_wall else grid(rng, dimension),
        "problem": {"equation": "stokes", "f": vector(dimension, "y", "x^2", "x")},
        "boundary": [{"at": "all", "normal": 0}, {"where": "x > 0.8", "value": [0] * dimension}],
    }


def point_loads(rng: random.Random) -> Variant:
    dimension = rng.randint(2, 3)
    spot = rng.choice([[0.5] * dimension, [rng.random() for _ in range(dimension)]])
    return {
        "mesh": grid(rng, dimension),
        "order": rng.randint(1, 2),
        "problem": {"equation": "elasticity", "young": 1, "nu": 0.3}
        | ({"plane": "stress"} if dimension == 2 else {}),
        "boundary": [
            {"at": "left", "normal": 0},
            {"at": "bottom", "normal": 0},
            {"point": [1] * dimension, "value": vector(dimension, 0.1, 0, 0)},
            {"point": spot, "load": vector(dimension, 1, -2, 3)},
        ],
    }


def edge_elements(rng: random.Random) -> Variant:
    return {
        "mesh": grid(rng, 3, "tet", "hex"),
        "element": "nedelec",
        "order": rng.randint(1, 2),
        "problem": {"equation": "curl-curl", "c": 1, "exact": ["y^2", "z*x", "x*y"]},
    }


def plate(rng: random.Random) -> Variant:
    return {
        "mesh": rng.choice([grid(rng, 2, "tria"), {"disk": {"rings": 2}, "refine": 1}]),
        "element": rng.choice(["argyris", "morley"]),
        "problem": {"equation": "plate", "f": "1 + x"},
        "boundary": [{"at": "all", "value": 0}],
    }


def whole_meshes(rng: random.Random) -> Variant:
    """Only their setup shows that these need the whole mesh."""
    return {
        "mesh": grid(rng, 2),
        "problem": {"weak": f"{DIFFUSION} + u*v = x*y*v", "facets": PENALTY},
    } | rng.choice([{"element": "enriched-galerkin"}, {"element": "hierarchical", "order": "1 + 2*x"}])


def newton(rng: random.Random) -> Variant:
    return {
        "mesh": grid(rng, rng.randint(1, 2)),
        "order": rng.randint(1, 2),
        "problem": {"weak": "(1 + u^2)*dot(grad(u), grad(v)) = 20*x*v"},
        "boundary": [{"at": "right", "value": 1}],
        "study": {"levels": 2},
    }


def in_time(rng: random.Random) -> Variant:
    return {
        "mesh": grid(rng, 2),
        "problem": {"a": rng.choice(["1", "1 + u^2"]), "f": "t*x", "initial": "x*y"},
        "boundary": [{"at": "left", "periodic": "right"}, {"where": "y > 0.99", "value": "t"}],
        "time": {"end": 0.1, "steps": 3, "method": rng.choice(["euler", "bdf2", "crank-nicolson"])},
    }


FAMILIES: list[Callable[[random.Random], Variant]] = [
    diffusion,
    floating_pieces,
    periodic,
    jumps,
    kinks,
    constant_field,
    sliding_flow,
    point_loads,
    edge_elements,
    plate,
    whole_meshes,
    newton,
    in_time,
]


def random_case(seed: int, rounds: int) -> dict[str, list[Variant]]:
    rng = random.Random(seed)
    return {
        "compare": [
            {"label": f"{family.__name__} {turn}"} | family(rng)
            for turn in range(rounds)
            for family in FAMILIES
        ]
    }
