"""Running the femrun program in a scratch folder."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

FEMRUN = os.environ["FEMRUN"]
SOURCE = Path(os.environ["SOURCE_DIR"])
BUILD = Path(os.environ["BUILD_DIR"])

# -u'' = 2 with u = 0 at both sides is x (1 - x), which quadratics hold exactly. Its energy is 1/3.
PARABOLA = """\
title: Größe
mesh:
  rectangle: {cells: 4}
order: 2
problem: {f: 2.0}
boundary:
  - {at: [left, right], value: 0}
probes: {middle: [0.5, 0.5]}
"""


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.write("case.yaml", PARABOLA)

    def write(self, name: str, content: str | bytes) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def files(self, name: str = ".") -> dict[str, bytes | None]:
        """Everything below a folder, with the contents of its files."""
        top = self.folder / name
        return {
            str(path.relative_to(top)): path.read_bytes() if path.is_file() else None
            for path in top.rglob("*")
        }

    def femrun(self, *words: str, status: int = 0, **options: Any) -> subprocess.CompletedProcess[str]:
        options = {"stdout": subprocess.PIPE, "executable": FEMRUN, **options}
        done = subprocess.run(
            ["femrun", *words],
            cwd=self.folder,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def summary(self, *words: str, **options: Any) -> Any:
        return json.loads(self.femrun(*words, "--json", "--no-files", **options).stdout)

    def assert_parabola(self, run: Any, scale: float = 1) -> None:
        self.assertAlmostEqual(run["energy"], scale**2 / 3, delta=1e-12)
        self.assertAlmostEqual(run["probes"]["middle"]["u"], scale / 4, delta=1e-12)
