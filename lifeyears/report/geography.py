"""A world map of a measure, and a ranked chart of the places that the map lacks."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

import altair as alt
import pycountry

from lifeyears.report import theme
from lifeyears.report.figures import LINES, Field, Figure, Layers, Picker
from lifeyears.report.marts import Rows

# Shapes with no M49 code, and the code under which the publishers count their people.
_UNCODED = {"Kosovo": "XKX", "Somaliland": "SOM", "N. Cyprus": "CYP"}


@cache
def world() -> dict[str, Any]:
    """The countries as TopoJSON, each with its ISO3 code as its id."""
    file = files(__package__) / "shapes" / "countries-110m.json"
    topology = json.loads(file.read_text(encoding="utf-8"))
    countries = topology["objects"]["countries"]
    for shape in countries["geometries"]:
        country = pycountry.countries.get(numeric=shape.get("id", ""))
        shape["id"] = country.alpha_3 if country else _UNCODED[shape["properties"]["name"]]
    countries["geometries"] = [each for each in countries["geometries"] if each["id"] != "ATA"]
    return topology | {"objects": {"countries": countries}}


def map_and_ranking(
    subject: str,
    rows: Rows,
    pickers: Sequence[Picker],
    fields: Sequence[Field],
    axis: tuple[str, str],
) -> list[Figure]:
    """Two figures of `estimate` by `country` and `place`. `axis` is its title and format."""
    shapes = {shape["id"] for shape in world()["objects"]["countries"]["geometries"]}
    is_mapped = rows.frame["country"].isin(shapes)
    mapped = Figure(
        f"{rows.name}-map",
        f"{subject} around the world",
        "Grey countries have no result. The borders are Natural Earth’s, and imply no view on "
        "any territory’s status.",
        rows,
        pickers,
        fields,
        _map(*axis),
        part={"place": rows.frame.loc[is_mapped, "place"].unique().tolist()},
    )
    ranking = replace(
        mapped,
        name=f"{rows.name}-ranking",
        title=f"{subject} in places not on the map" if is_mapped.any() else f"{subject} by place",
        caption="",
        interval_key=LINES,
        layers=theme.dots("place", *axis),
        part={"place": rows.frame.loc[~is_mapped, "place"].unique().tolist()},
        rank_by="estimate",
    )
    return [mapped, ranking]


def _map(title: str, format: str) -> Layers:
    shapes = alt.NamedData("world", format=alt.TopoDataFormat(type="topojson", feature="countries"))
    countries = alt.Chart(shapes)
    legend = alt.Legend(
        title=title, format=format, orient="bottom", gradientLength=260, titleLimit=320, tickCount=5
    )
    colour = alt.Color("estimate:Q", legend=legend).scale(scheme="viridis", reverse=True)
    results = (
        countries.mark_geoshape(stroke="white", strokeWidth=0.4)
        .transform_lookup(
            "id", from_=alt.LookupData(alt.NamedData("rows"), "country", ["estimate", "row"])
        )
        .transform_filter("isValid(datum.estimate)")
        .encode(colour)
    )
    land = countries.mark_geoshape(fill=theme.PALE, stroke="white", strokeWidth=0.4)
    return [each.project("equalEarth") for each in (land, theme.tipped(results))]
