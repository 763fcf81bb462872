"""Every case in configs/ and in the manual runs, and gives what its comments state.

# check: EXPRESSION    Python that must be true; `runs` are those of summary.json, and `run` is the last
# status: N            the exit status, if it is not 0
# short: ARGUMENTS     make a long case brief, and `# short check:` lines then take the place of the others

Every case needs a check. With FEMRUN_LONG=1 in the environment, the long cases run in full.
"""

import json
import math
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Iterable
from pathlib import Path
from typing import Any

SOURCE = Path(os.environ["SOURCE_DIR"])


def close(value: float, wanted: float, relative: float) -> bool:
    if not abs(value - wanted) <= relative * abs(wanted):
        raise AssertionError(f"{value!r} is not within {relative} of {wanted!r}")
    return True


def all_of_some(truths: Iterable[Any]) -> bool:
    """Unlike Python's `all`, it fails a check that has selected nothing."""
    found = list(truths)
    return bool(found) and all(found)


def period(history: dict[str, Any], name: str) -> float:
    """The time between the last two rises of an integral through 0."""
    times, values = history["times"], history["integrals"][name]
    rises = [
        times[i] - values[i] * (times[i + 1] - times[i]) / (values[i + 1] - values[i])
        for i in range(len(times) - 1)
        if values[i] < 0 <= values[i + 1]
    ]
    return float(rises[-1] - rises[-2])


def checks_of(text: str, word: str = "check") -> list[str]:
    return re.findall(rf"^\s*# {word}: (.*)", text, re.MULTILINE)


def cases_in(page: Path) -> list[tuple[int, str]]:
    """The YAML blocks that are whole cases, each with its line."""
    text = page.read_text(encoding="utf-8")
    return [
        (text.count("\n", 0, block.start()) + 1, block[1])
        for block in re.finditer(r"^```yaml\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
        if re.search(r"^mesh:", block[1], re.MULTILINE)
    ]


class Cases(unittest.TestCase):
    def verify(self, case: Path) -> None:
        text = case.read_text(encoding="utf-8")
        short = [] if os.environ.get("FEMRUN_LONG") else " ".join(checks_of(text, "short")).split()
        command = [os.environ["FEMRUN"], str(case), *short, "--json", "--no-files"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        status = re.search(r"^# status: (\d)", text, re.MULTILINE)
        self.assertEqual(done.returncode, int(status[1]) if status else 0, done.stderr)
        checks = checks_of(text, "short check" if short else "check")
        self.assertTrue(checks or status, "it has no `# check:` line")
        for check in checks:
            summary = json.loads(done.stdout)
            names: dict[str, Any] = {**vars(math), **summary, "run": summary["runs"][-1]}
            names.update(close=close, period=period, all=all_of_some)
            with self.subTest(check=check):
                self.assertTrue(eval(check, names))

    def test_configs(self) -> None:
        cases = sorted((SOURCE / "configs").rglob("*.yaml"))
        self.assertTrue(cases)
        for case in cases:
            with self.subTest(case=case.name):
                self.verify(case)

    def test_manual(self) -> None:
        """A case of the manual may use the files in configs/, by their names or as configs/NAME."""
        pages = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
        cases = [(page, *case) for page in pages if page.exists() for case in cases_in(page)]
        self.assertTrue(cases)
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(shutil.copytree(SOURCE / "configs", Path(scratch) / "cases"))
            (folder / "configs").symlink_to(SOURCE / "configs")
            for page, line, text in cases:
                with self.subTest(case=f"{page.name}:{line}"):
                    case = folder / f"{page.stem}-{line}.yaml"
                    case.write_text(text, encoding="utf-8")
                    self.verify(case)
