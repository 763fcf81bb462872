"""Every link of the manual leads to a file, and to a heading in it."""

import os
import re
import unittest
from pathlib import Path

SOURCE = Path(os.environ["SOURCE_DIR"])
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub("`[^`]*`", "", prose(page)))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


class Links(unittest.TestCase):
    def test_links_lead_somewhere(self):
        for page in PAGES:
            for file, anchor in links(page):
                with self.subTest(page=page.name, file=file.name):
                    self.assertTrue(file.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(file))

    def test_the_gallery_shows_every_example(self):
        linked = {file for file, _ in links(SOURCE / "docs/gallery.md")}
        for case in (SOURCE / "configs").glob("*.yaml"):
            self.assertLessEqual(
                {case.resolve(), (SOURCE / f"docs/gallery/{case.stem}.webp").resolve()}, linked
            )

    def test_no_picture_is_left_unused(self):
        linked = {file for page in PAGES for file, _ in links(page)}
        self.assertEqual({file.resolve() for file in (SOURCE / "docs/gallery").iterdir()} - linked, set())

    def test_the_readme_lists_every_page(self):
        listed = {file.name for file, _ in links(PAGES[0])}
        self.assertEqual({page.name for page in PAGES[1:]} - listed, set())
