"""The docs point only at what exists."""

import re

import pytest

from live_server import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*/*.md"))]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


def test_each_traced_step_names_a_function_of_its_file():
    text = (ROOT / "docs/development/architecture.md").read_text()
    steps = re.findall(r"^\| F?\d+ \| `(.+?)` \| `(.+?)` \|", text, re.M)
    assert len(steps) == len(re.findall(r"^\| F?\d", text, re.M)) > 0
    for file, function in steps:
        assert re.search(rf"\b{function}\(", (ROOT / file).read_text()), (file, function)


def test_the_bibliography_names_headers_that_cite_each_source():
    text = (ROOT / "docs/methods/bibliography.md").read_text()
    rows = re.findall(r"^\| (.+?) \| .+ \| (`.+`) \|$", text.split("## Standard methods")[1], re.M)
    assert rows
    for sources, files in rows:
        code = "".join((ROOT / "models" / file).read_text()
                       for file in re.findall("`(.+?)`", files))
        for source in sources.split("; "):
            assert re.match(r"[\w-]+", source)[0] in code, source
