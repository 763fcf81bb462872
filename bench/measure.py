"""Running femrun and its peers, and printing what they took."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parent / "build"
WORK = BUILD / "bench"
REPEATS = int(os.environ.get("REPEATS", "3"))

DOLFINX = "mpirun -np 2 --oversubscribe /usr/bin/python3"
FREEFEM = "FreeFem++ -nw -v 0"
PYPI_PYTHON = f"{WORK}/venv/bin/python"
CONDA = WORK / "conda"
CURRENT_DOLFINX = f"env PATH={CONDA}/bin:/usr/bin:/bin mpirun -np 2 python"
CONDA_PEERS = ["fenics-dolfinx=0.11", "python=3.12", "c-compiler"]
PYPI_PEERS = ["ngsolve", "scikit-fem", "pyamg"]
PEER_ENVIRONMENT = os.environ | {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OMPI_MCA_btl": "^tcp",
    "PYTHONDONTWRITEBYTECODE": "1",
    "FF_LOADPATH": "/usr/lib/freefem++",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


@dataclass
class Measurement:
    seconds: float
    megabytes: float
    runs: list[dict[str, Any]]  # of the summary

    @property
    def run(self) -> dict[str, Any]:
        return self.runs[-1]

    def phase(self, *names: str) -> float:
        return sum(float(run["seconds"][name]) for run in self.runs for name in names)


def execute(command: list[str], **options: Any) -> tuple[float, subprocess.CompletedProcess[str]]:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return time.perf_counter() - start, done


def femrun_once(case: str, settings: tuple[str, ...], files: bool, ranks: int = 1) -> Measurement:
    """The memory is that of the rank which needs the most."""
    peaks = WORK / "peaks"
    peaks.unlink(missing_ok=True)
    command = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []
    command += ["/usr/bin/time", "-f", "%M", "-a", "-o", str(peaks)]
    command += [
        f"{BUILD}/femrun",
        f"{BENCH}/cases/{case}.yaml",
        "--json",
        "--threads",
        str(max(2 // ranks, 1)),
    ]
    command += ["-o", f"{WORK}/out"] if files else ["--no-files"]
    seconds, done = execute(command + [word for setting in settings for word in ("--set", setting)])
    kilobytes = max(map(int, peaks.read_text().split()))
    return Measurement(seconds, kilobytes / 1024, json.loads(done.stdout)["runs"])


def femrun(
    case: str, *settings: str, files: bool = False, repeats: int = REPEATS, ranks: int = 1
) -> Measurement:
    """The fastest of several whole processes."""
    return min(
        (femrun_once(case, settings, files, ranks) for _ in range(repeats)), key=lambda one: one.seconds
    )


def install_peer(command: str) -> None:
    if command.startswith(PYPI_PYTHON) and not (WORK / "venv/complete").exists():
        print(f"Installing {', '.join(PYPI_PEERS)} into {WORK}/venv", file=sys.stderr)
        execute([sys.executable, "-m", "venv", f"{WORK}/venv"])
        execute([PYPI_PYTHON, "-m", "pip", "install", *PYPI_PEERS])
        (WORK / "venv/complete").touch()
    if command.startswith(CURRENT_DOLFINX) and not (CONDA / "complete").exists():
        if not shutil.which("micromamba"):
            sys.exit("This needs a newer DOLFINx than Debian's: put micromamba on the PATH, to install it")
        print(f"Installing {', '.join(CONDA_PEERS)} into {CONDA}", file=sys.stderr)
        execute(["micromamba", "create", "-qy", "-p", str(CONDA), "-c", "conda-forge", *CONDA_PEERS])
        (CONDA / "complete").touch()


def peer(command: str) -> tuple[float, list[float]]:
    """The seconds of the process, and the numbers on its last line."""
    install_peer(command)
    seconds, done = execute(command.split(), cwd=BENCH / "peers", env=PEER_ENVIRONMENT)
    return seconds, [float(word) for word in done.stdout.strip().splitlines()[-1].split()]


@dataclass
class Goal:
    what: str
    figures: str
    value: float
    bound: float
    at_most: bool = True

    def is_met(self) -> bool:
        return self.value <= self.bound if self.at_most else self.value >= self.bound

    def row(self) -> str:
        bound = f"{'≤' if self.at_most else '≥'} {self.bound:.3g}{'' if self.is_met() else ', **missed**'}"
        return f"| {self.what} | {self.figures} | {self.value:.3g} | {bound} |"


def ratio(what: str, first: float, second: float, bound: float, at_most: bool = True) -> Goal:
    return Goal(what, f"{first:.3g} s / {second:.3g} s", first / second, bound, at_most)
