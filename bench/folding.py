"""How often the domain maps fold on random shapes. Fails if fold-free folds on any.

/usr/bin/python3 bench/folding.py build/femrun
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

MOST_MODES = 20
SIZES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8)
MESHES: dict[str, dict[str, object]] = {
    "disk, order 1": {"mesh": {"disk": {"rings": 20}}, "order": 1},
    "disk, order 2": {"mesh": {"disk": {"rings": 20}}, "order": 2},
    "hp-disk": {"mesh": {"hp-disk": {"layers": 5}}, "element": ["lagrange", "transition"]},
}


def draw_shape(generator: random.Random) -> list[float]:
    """Cosine and sine amplitudes by turns, whose magnitudes sum to 1. A high power lets a few dominate."""
    modes, power = generator.randint(1, MOST_MODES), generator.choice((1, 3, 8))
    amplitudes = [generator.choice((-1, 1)) * generator.random() ** power for _ in range(2 * modes)]
    total = sum(abs(amplitude) for amplitude in amplitudes)
    return [amplitude / total for amplitude in amplitudes]


def valid_ratios(program: str, mesh: str, plugin: str, shapes: list[list[float]], size: float) -> list[float]:
    """The Jacobian ratio of each shape that does not fold."""
    radii = [
        {"cos": [size * a for a in shape[::2]], "sin": [size * a for a in shape[1::2]]} for shape in shapes
    ]
    variants = [{"label": f"shape {i}", "deform": {"map": plugin, "radius": r}} for i, r in enumerate(radii)]
    case: dict[str, object] = {
        **MESHES[mesh],
        "problem": {"equation": "interpolation", "exact": "x"},
        "compare": variants,
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shapes.yaml")
        path.write_text(json.dumps(case, indent=1))
        command = [program, str(path), "--no-files", "--json", "-q", "--threads", "1"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return [run["jacobian_ratio"] for run in json.loads(done.stdout)["runs"]] if done.stdout else []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("femrun")
    parser.add_argument("--shapes", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--mesh", choices=MESHES, action="append", help="only this one")
    arguments = parser.parse_args()
    generator = random.Random(arguments.seed)
    shapes = [draw_shape(generator) for _ in range(arguments.shapes)]
    failures = 0
    for mesh in arguments.mesh or MESHES:
        ratios = valid_ratios(arguments.femrun, mesh, "fold-free", shapes, SIZES[-1])
        failures += len(shapes) - len(ratios)
        print(
            f"{mesh}: fold-free folds on {len(shapes) - len(ratios)} of {len(shapes)} at size {SIZES[-1]};"
            f" Jacobian ratio: least {min(ratios):.2g}, median {statistics.median(ratios):.2g}"
        )
        for size in SIZES:
            folded = len(shapes) - len(valid_ratios(arguments.femrun, mesh, "harmonic", shapes, size))
            print(f"  harmonic folds on {folded} at size {size}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
