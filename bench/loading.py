"""Times the loading of a Gmsh file by femrun and by Gmsh, at a quarter, a half and all of a size.

Usage: python3 bench/loading.py [--cells 2000000] [--format 4.1-binary] [--femrun build/femrun]
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gmsh
import numpy as np

FORMATS = {"4.1-binary": (4.1, 1), "2.2-binary": (2.2, 1), "4.1-text": (4.1, 0)}
REPEATS = 9

OPEN_IN_GMSH = """
import gmsh, sys, time
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
start = time.perf_counter()
gmsh.open(sys.argv[1])
print(time.perf_counter() - start)
"""


def write_square(path: Path, cell_count: int, version: float, binary: int) -> int:
    """Writes about that many triangles on a jittered grid, and returns how many."""
    side = round(math.sqrt(cell_count / 2))
    points = np.zeros(((side + 1) ** 2, 3))
    points[:, :2] = np.indices((side + 1, side + 1)).reshape(2, -1).T
    points[:, :2] += np.random.default_rng(1).uniform(-0.2, 0.2, (len(points), 2))
    tags = np.arange(1, len(points) + 1)
    corners = tags.reshape(side + 1, -1)[:-1, :-1].reshape(-1, 1)
    cells = corners + [0, side + 1, side + 2, 0, side + 2, 1]
    gmsh.initialize()
    for option, value in {
        "General.Terminal": 0,
        "Mesh.MshFileVersion": version,
        "Mesh.Binary": binary,
    }.items():
        gmsh.option.setNumber(option, value)
    surface = gmsh.model.addDiscreteEntity(2)
    gmsh.model.mesh.addNodes(2, surface, tags, points.ravel())
    gmsh.model.mesh.addElementsByType(surface, 2, [], cells.ravel())
    gmsh.write(str(path))
    gmsh.finalize()
    return 2 * side**2


def time_femrun(program: str, path: Path, cell_count: int) -> tuple[float, float]:
    """The seconds and the peak megabytes of the whole of `femrun mesh`."""
    command = ["/usr/bin/time", "--format=%M", program, "mesh", str(path), "--json"]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - start
    if json.loads(done.stdout)["cells"] != cell_count:
        sys.exit(f"femrun did not find {cell_count} cells")
    return seconds, int(done.stderr.split()[-1]) / 1024


def time_loading(program: str, path: Path) -> float:
    """The seconds of the phase `mesh` in a run on that file."""
    case = Path(__file__).parent / "cases/p1.yaml"
    command = [program, str(case), "--json", "--no-files", "--set", f"mesh={{file: {path}}}"]
    command += ["--set", "problem.f=1"]
    return float(json.loads(subprocess.check_output(command))["runs"][0]["seconds"]["mesh"])


def time_gmsh(path: Path) -> tuple[float, float]:
    """The seconds of `gmsh.open` alone, and of the whole process."""
    start = time.perf_counter()
    opening = float(subprocess.check_output([sys.executable, "-c", OPEN_IN_GMSH, path]))
    return opening, time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cells", type=int, default=2_000_000)
    parser.add_argument("--format", choices=FORMATS, default="4.1-binary")
    parser.add_argument("--femrun", default="build/femrun")
    options = parser.parse_args()
    print("| cells | femrun loads, s | `gmsh.open`, s | `femrun mesh`, s | Gmsh's process, s | femrun, MB |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "square.msh")
        for divisor in 4, 2, 1:
            cells = write_square(path, options.cells // divisor, *FORMATS[options.format])
            attempts = [
                (
                    time_loading(options.femrun, path),
                    *time_femrun(options.femrun, path, cells),
                    *time_gmsh(path),
                )
                for _ in range(REPEATS)
            ]
            loading, ours, megabytes, opening, theirs = map(min, zip(*attempts, strict=True))
            print(
                f"| {cells:,} | {loading:.2f} | {opening:.2f} | {ours:.2f} | {theirs:.2f} | {megabytes:.0f} |"
            )


if __name__ == "__main__":
    main()
