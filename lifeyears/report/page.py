"""The sections, their data and the scripts that draw them, put together as one page."""

from functools import partial
from importlib.resources import files
from pathlib import Path

import duckdb
from altair.utils.schemapi import debug_mode
from jinja2 import Environment, PackageLoader, StrictUndefined

from lifeyears.report import life_tables, profile
from lifeyears.report.appraisal import policies, shortfall
from lifeyears.report.figures import Section
from lifeyears.report.geography import world
from lifeyears.report.health import groups
from lifeyears.report.marts import Marts
from lifeyears.report.methods import methods
from lifeyears.report.mortality import gaps, realization
from lifeyears.report.packing import pack, pack_tables
from lifeyears.report.poverty import pfle
from lifeyears.report.provenance import provenance
from lifeyears.report.theme import CONFIG
from lifeyears.report.vega import vega_scripts

_SECTIONS = (life_tables, realization, gaps, pfle, groups, policies, shortfall, profile)
MOST_BYTES = 9_800_000
"""Under 10 MB, with room for the sentences that say what was thinned."""


def render(database: Path) -> str:
    with duckdb.connect(database, read_only=True) as connection:
        marts = Marts(connection)
        return page_of(sections_of(marts), marts)


def page_of(sections: list[Section], marts: Marts) -> str:
    templates = Environment(
        loader=PackageLoader(__package__, "web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    content = {
        "config": CONFIG,
        "world": world(),
        "sections": {section.name: section.to_json() for section in sections},
    }
    page = partial(
        templates.get_template("page.html").render,
        sections=sections,
        origins=provenance(marts),
        methods=methods(marts),
        content=pack(content),
        vega=vega_scripts() if any(section.figures for section in sections) else "",
        inline=lambda name: (files(__package__) / "web" / name).read_text(encoding="utf-8"),
    )
    room = MOST_BYTES - len(page(tables={}).encode())
    return page(tables=pack_tables(sections, room))


def sections_of(marts: Marts) -> list[Section]:
    """A section for each analysis that the project has."""
    # Checking each chart against Vega-Lite's schema takes seconds; the tests do it instead.
    with debug_mode(False):
        sections = [module.section(marts) for module in _SECTIONS]
    return [section for section in sections if section]
