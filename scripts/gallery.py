"""Renews the manual's pictures from the reports of the examples: gallery.py FEMRUN [NAME...].

It needs Chromium, and the folder tests/output in PYTHONPATH.
"""

import base64
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from browser import Browser

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
WINDOW = {"width": 460, "height": 900, "deviceScaleFactor": 1, "mobile": False}


class Choice(NamedTuple):
    """The first figure of a report's section whose caption starts like this."""

    caption: str = ""
    section: str = "solution"
    tab: str = ""  # the start of a tab's name, which is pressed first
    setting: str = ""  # for --set


# The other examples show their first picture of the solution.
CHOICES = {
    "argyris-sine": Choice("L² error against h", "convergence"),
    "cahn-hilliard": Choice(setting="time.end=0.08"),
    "clamped-plate": Choice("moment xx"),
    "conditioning": Choice("condition", "diagnostics"),
    "cracked-plate": Choice(setting="study.sweep.a=[0.5]"),
    "distorted-quadrilaterals": Choice("div", "convergence", tab="div"),
    "drum": Choice("mode 5"),
    "drum-hp": Choice("", "mesh"),
    "driven-cavity": Choice(tab="Re = 1000"),
    "elastica": Choice(setting="study.sweep.load=[4]"),
    "fichera": Choice("", "mesh", setting="compare.0=null"),
    "hp-against-uniform": Choice("760 cells by order, deformed", "mesh"),
    "hp-disk": Choice("", "mesh", setting="study.levels=4"),
    "inf-sup": Choice("spurious p of Q1", "diagnostics"),
    "interior-penalty": Choice("error"),
    "le1": Choice("von Mises"),
    "le10": Choice("von Mises"),
    "locking": Choice("H¹", "sweep"),
    "lshape": Choice("", "convergence"),
    "mixed-stresses": Choice("", "convergence"),
    "plate-elements": Choice("H²", "convergence", tab="H²"),
    "pressure-robustness": Choice("H¹ error of u", "sweep"),
    "random-shapes": Choice("deviation"),
    "sleeve": Choice("mode 7"),
    "spinning-tube": Choice("hoop"),
    "stokes-pairs": Choice("H¹", "convergence", tab="H¹"),
    "t3": Choice("", "time"),
    "thermoelasticity": Choice("tension"),
    "wave": Choice(setting="time={end: 0.75, steps: 300, method: crank-nicolson}"),
}

SHOW_FIGURE = """async (caption, section, tab) => {
  const find = (selector, start) => {
    const nodes = [...document.querySelectorAll(`#${section} ${selector}`)];
    const found = nodes.find(node => node.textContent.startsWith(start));
    if (!found) throw Error(`no "${start}" among ${nodes.map(node => node.textContent)}`);
    return found;
  };
  if (tab) find('.tabs button', tab).click();
  window.chosen = find('figcaption span', caption).closest('figure');
  chosen.querySelector('button').style.visibility = 'hidden';
  chosen.scrollIntoView({block: 'center', behavior: 'instant'});
  while (chosen.querySelector('[aria-busy=true]')) await new Promise(resolve => setTimeout(resolve, 20));
  const {x, y, width, height} = chosen.getBoundingClientRect();
  return {x: x + scrollX, y: y + scrollY, width, height, scale: 1};
}"""


def show(browser: Browser, femrun: str, case: Path, choice: Choice) -> dict[str, float]:
    """Solves the case, and opens its report at the figure. Returns where that lies on the page."""
    out = case.with_suffix(".out")
    settings = [f"--set={setting}" for setting in ("output.vtk=none", choice.setting) if setting]
    subprocess.run([femrun, case, "--quiet", "-o", out, *settings], check=True)
    browser.open(out / "report.html")
    return dict(browser.evaluate(f"({SHOW_FIGURE})(...{json.dumps(choice[:3])})"))


def draw_example(browser: Browser, femrun: str, case: Path) -> None:
    clip = show(browser, femrun, case, CHOICES.get(case.stem, Choice()))
    shot = browser.call("Page.captureScreenshot", format="webp", quality=88, clip=clip)
    (DOCS / "gallery" / f"{case.stem}.webp").write_bytes(base64.b64decode(shot["data"]))


def draw_convergence(browser: Browser, femrun: str, case: Path) -> None:
    show(browser, femrun, case, Choice("L² error against DOFs", "convergence"))
    saved = browser.download("chosen.querySelector('button').click()", case.parent)
    shutil.copyfile(saved, DOCS / "convergence.svg")


def block_after(page: str, words: str) -> str:
    """The text of the page's first code block that starts at or after these words."""
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(r"```.*\n([^`]*)```", text[text.index(words) :])[0]


def main(femrun: str, *names: str) -> None:
    (DOCS / "gallery").mkdir(exist_ok=True)
    browser = Browser()
    browser.call("Emulation.setDeviceMetricsOverride", **WINDOW)
    with tempfile.TemporaryDirectory() as scratch:
        cases = Path(scratch) / "cases"
        shutil.copytree(ROOT / "configs", cases, ignore=shutil.ignore_patterns("*.out"))
        for name, page, words in (
            ("pipe.geo", "tutorial.md", "```geo pipe.geo"),
            ("pipe.yaml", "tutorial.md", "```yaml pipe.yaml"),
            ("convergence.yaml", "results.md", "(convergence.svg)"),
        ):
            (cases / name).write_text(block_after(page, words), encoding="utf-8")
        for name in names or sorted(case.stem for case in cases.glob("*.yaml")):
            print(name, flush=True)
            draw = draw_convergence if name == "convergence" else draw_example
            draw(browser, femrun, cases / f"{name}.yaml")
    browser.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
