"""The manual's links work, a test makes its images, and the tests that it names exist."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

# A Bluetooth scene is a test once `test_ble.py` lists it in an act.
DECLARATIONS = {
    "tests/test_*.py": r"(?m)^def (test_\w+)\(",
    "tests/test_ble.py": r"scenes\.(\w+)[,\]]",
    "src-tauri/**/*.rs": r"#\[(?:tokio::)?test\]\s+(?:async )?fn (\w+)\(",
}


def read(path):
    return path.read_text(encoding="utf-8")


def path_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return re.sub(r"(?s)```.*?```", "", read(page))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_relative_link_leads_to_a_file_and_a_heading():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\((?!\w+:)(.*?)\)", prose(page))
    ]
    assert len(links) > 100
    assert [
        f"{path_of(page)}: {link}" for page, link in links if not leads_somewhere(page, link)
    ] == []


def test_the_readme_lists_every_page():
    assert [path_of(page) for page in PAGES[1:] if f"({path_of(page)})" not in read(PAGES[0])] == []


def test_the_images_are_exactly_those_that_the_screenshot_test_makes():
    makers = [ROOT / "tests/test_screenshots.py", ROOT / "tests/test_radio_window.py"]
    made = re.findall(r'"([\w-]+\.png)"', "".join(map(read, makers)))
    shown = {
        (page.parent / link).resolve()
        for page in PAGES
        for link in re.findall(r"!\[.*?\]\((.*?)\)", prose(page))
    }
    stored = set((ROOT / "docs").rglob("*.png"))
    assert shown == stored == {ROOT / "docs/images" / image for image in made}


def test_every_requirement_names_tests_that_exist_or_says_that_it_has_none():
    declared = {
        name
        for files, declaration in DECLARATIONS.items()
        for path in ROOT.glob(files)
        for name in re.findall(declaration, read(path))
    }
    requirements = read(ROOT / "docs/reference/requirements.md")
    tables = re.findall(r"\| Test \|\n.*\n((?:\|.*\n)+)", requirements)
    assert len(tables) == 3
    cells = [row.split("|")[-2].strip() for table in tables for row in table.splitlines()]
    named = {name.strip("`") for cell in cells if cell != "no test" for name in cell.split(", ")}
    assert named - declared == set()
