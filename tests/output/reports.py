"""Opening a report in Chromium, visiting every tab, and reading what is drawn."""

import json
import unittest
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

from browser import Browser
from written import CaseTest

SVG = "{http://www.w3.org/2000/svg}"
SQUARE = {"rectangle": {"cells": 2}}
HELD = [{"at": "all", "value": 0}]

# Defines `figures`, by caption, from all tabs. Of those with the same caption the first stays.
SURVEY = """
const figures = {}, pressed = new Set();
const find = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) => find(selector, root).map(node => node.textContent);
const markup = [];
for (let button = true; button;) {
  for (const figure of find('figure')) figures[figure.querySelector('span').textContent] ??= figure;
  markup.push(...find('main svg').map(node => new XMLSerializer().serializeToString(node)
    .replace(/href="[^"]*"/g, '')));
  button = find('.tabs button').find(other => !pressed.has(other) && other.ariaPressed === 'false');
  find('.tabs [aria-pressed=true]').forEach(shown => pressed.add(shown));
  button?.click();
}
find('.tabs').forEach(row => row.firstChild.click());

// Where a figure's colour at (x, y), from the lower left, lies on its colour bar: 0 to 1, or null for none.
async function shade(caption, x, y) {
  const image = new Image();
  image.src = figures[caption].querySelector('image')?.href.baseVal ??
    figures[caption].querySelector('canvas').toDataURL();
  await image.decode();
  const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
  pen.drawImage(image, 0, 0);
  const seen = pen.getImageData(x * image.width, (1 - y) * image.height, 1, 1).data;
  const gaps = find('rect[fill^=rgb]', figures[caption])
    .map(band => Math.hypot(...band.getAttribute('fill').match(/\\d+/g).map((value, k) => value - seen[k])));
  return seen[3] ? (gaps.indexOf(Math.min(...gaps)) + 0.5) / gaps.length : null;
}

// The labels that touch each other or leave their figure.
function collisions() {
  const stage = document.body.appendChild(document.createElement('div'));
  const found = Object.entries(figures).flatMap(([caption, figure]) => {
    const copy = stage.appendChild(figure.querySelector('svg').cloneNode(true));
    const frame = copy.getBoundingClientRect();
    const boxes = find('text', copy).map(text => [text.textContent, text.getBoundingClientRect()]);
    const touch = (a, b) => a.left < b.right + 2 && b.left < a.right + 2 &&
      a.top < b.bottom - 5 && b.top < a.bottom - 5;
    return boxes.filter(([, box], i) => box.left < frame.left - 1 || box.right > frame.right + 1 ||
      boxes.slice(0, i).some(([, other]) => touch(box, other))).map(([text]) => `${caption}: ${text}`);
  });
  stage.remove();
  return found;
}

// How many pixels of a figure's image are left blank.
async function blanks(caption) {
  const image = new Image();
  image.src = figures[caption].querySelector('image').href.baseVal;
  await image.decode();
  const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
  pen.drawImage(image, 0, 0);
  const bytes = pen.getImageData(0, 0, image.width, image.height).data;
  return bytes.filter((byte, i) => i % 4 === 3 && !byte).length;
}

// Waits until all solids are drawn in full.
async function settle() {
  while (find('[aria-busy=true]').length) await new Promise(resolve => setTimeout(resolve, 20));
}
Object.keys(figures)
"""


class ReportTest(CaseTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        if not hasattr(ReportTest, "browser"):  # one serves the whole module
            ReportTest.browser = Browser()
            unittest.addModuleCleanup(ReportTest.browser.close)

    def show(self, case: dict[str, Any], **options: Any) -> None:
        """Opens the report, which must be small, alone and without a fault."""
        self.summary = self.solve({**case, "output": {"vtk": "none"}}, **options)
        path = self.out / "report.html"
        self.assertLess(path.stat().st_size, 5e6)
        self.browser.open(path)
        self.captions = self.browser.evaluate(SURVEY)
        self.assertEqual(self.browser.complaints(), [])
        faulty = (
            "markup.map(text => text.match(/.{0,60}(NaN|undefined|null|Infinity|unknown)/)).filter(Boolean)"
        )
        self.assertEqual(self.browser.evaluate(faulty), [])
        requests = [event["request"]["url"] for event in self.browser.seen("Network.requestWillBeSent")]
        self.assertEqual([url for url in requests if not url.startswith("data:")], [path.as_uri()])

    def texts(self, selector: str, caption: str | None = None) -> Any:
        root = f"figures[{json.dumps(caption)}]" if caption else "document"
        return self.browser.evaluate(f"texts({json.dumps(selector)}, {root})")

    def assert_figures(self, *captions: str) -> None:
        self.assertEqual([caption for caption in captions if caption not in self.captions], [], self.captions)

    def assert_shades(self, caption: str, wanted: Callable[[float, float], Any]) -> None:
        for x, y in (0.13, 0.27), (0.83, 0.21), (0.37, 0.91), (0.71, 0.63):
            shade = self.browser.evaluate(f"shade({json.dumps(caption)}, {x}, {y})")
            if wanted(x, y) is None:
                self.assertIsNone(shade)
            else:
                self.assertAlmostEqual(shade, wanted(x, y), delta=0.02)

    def save(self, caption: str) -> Any:
        press = f"figures[{json.dumps(caption)}].querySelector('button').click()"
        return ElementTree.parse(self.browser.download(press, self.folder))
