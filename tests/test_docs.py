"""The manual's images and links."""

import re
from pathlib import Path

from rulebook.parameters import DATA
from screenshots.shots import FOLDER, SHOTS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def links():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")([^)":]+)[)"]', prose(page)):
            path, _, anchor = target.partition("#")
            yield page, (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_images_that_the_docs_show_are_those_that_the_command_makes():
    shown = {target for _, target, _ in links() if target.suffix in (".png", ".jpg", ".gif", ".svg")}
    assert sorted(shot.file for shot in SHOTS) == sorted(shown) == sorted(FOLDER.iterdir())


def test_links_between_the_docs_resolve():
    found = list(links())
    broken = [
        (page.name, target.name, anchor)
        for page, target, anchor in found
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert found and broken == []


def test_the_readings_name_every_assumed_figure():
    data = "\n".join(path.read_text() for path in DATA.rglob("*.yaml"))
    entries = re.findall(r"(?m)^ +(\w+):((?: \{value:.*)|(?:\n +- \{.*)+)", data)
    assumed = {name for name, entry in entries if "assumed: true" in entry}
    _, readings = (ROOT / "docs/users/rules.md").read_text().split("\n## Readings and assumptions\n")
    named = set(re.findall(r"`(\w+)`", readings))
    assert {"margin_rate", "tick"} <= assumed
    assert assumed - named == set()
