"""The manual is current: its pages, project files, queries and links are put to the test."""

import re
import shlex
import tomllib

import pytest
from manual import Page
from reference_pages import keys_of, pages
from sandbox import CHECKOUT, lifeyears

from lifeyears.project.model import Project

PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/**/*.md"))]
PAGES += sorted(CHECKOUT.glob("examples/*/README.md"))


def blocks(language, without=None):
    return [
        pytest.param(block, id=f"{page.relative_to(CHECKOUT)}-{number}")
        for page in PAGES
        if page.name != without
        for number, block in enumerate(Page(page).blocks(language))
    ]


def test_the_generated_pages_are_current():
    stale = [path.name for path, text in pages().items() if path.read_text("utf-8") != text]
    assert not stale, "run `make docs`"


def test_every_key_is_explained():
    inside_blocks = [(key, meaning) for key, _, meaning in keys_of(Project) if "." in key]
    assert [key for key, meaning in inside_blocks if not meaning] == []


@pytest.mark.parametrize("text", blocks("toml"))
def test_a_documented_project_file_is_valid(text):
    assert Project.model_validate(tomllib.loads(text)) != Project()


# That guide asks about real countries, and its own test puts its queries to its own project.
@pytest.mark.parametrize("sql", blocks("sql", without="demographer.md"))
def test_a_documented_query_finds_rows_in_the_demo(demo, sql):
    assert not demo.query(sql).empty


@pytest.mark.parametrize("session", blocks("console"))
def test_a_documented_command_prints_what_the_page_shows(demo, session):
    command, shown = re.fullmatch(r'\$ (.*?".*?")\n(.*)', session, re.S).groups()
    words = [demo.folder if word == "lifeyears-demo" else word for word in shlex.split(command)]
    assert lifeyears(*words[1:]).stdout.split() == shown.split()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(CHECKOUT)))
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
        path, _, anchor = target.partition("#")
        file = page.parent / path if path else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.M)
            anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in anchors, target
