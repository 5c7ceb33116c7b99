"""The manual's links lead somewhere, and the README's chart shows the benchmarks' figures."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def anchors(page):
    """Those that GitHub makes of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link within the project."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


class ManualTest(unittest.TestCase):
    def test_every_link_has_its_file_and_heading(self):
        broken = [f"{page.name}: {file}#{anchor}" for page in PAGES for file, anchor in links(page)
                  if not file.exists() or (anchor and anchor not in anchors(file))]
        self.assertEqual(broken, [])

    def test_the_readme_links_to_every_page(self):
        linked = {file for file, _ in links(PAGES[0])}
        self.assertEqual([page.name for page in PAGES[1:] if page not in linked], [])

    def test_the_chart_is_current(self):
        drawn = subprocess.check_output([sys.executable, ROOT / "tools" / "size_chart.py"])
        self.assertEqual((ROOT / "docs" / "sizes.svg").read_bytes(), drawn,
                         "run tools/size_chart.py > docs/sizes.svg")


if __name__ == "__main__":
    unittest.main()
