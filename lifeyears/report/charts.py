"""A figure as an Altair chart that stands alone. It chooses rows as web/rows.js does."""

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd

from lifeyears.problems import InputError, listed, suggestion
from lifeyears.report.figures import Figure, Picker
from lifeyears.report.geography import world
from lifeyears.report.theme import CONFIG

_WIDTH, _HEIGHT, _MOST_LINES = 640, 360, 60


def standalone_chart(
    figure: Figure, opening: Mapping[str, object], choices: Mapping[str, object]
) -> alt.LayerChart:
    """`opening` holds the section's first choices, and `choices` the caller's, which must exist."""
    columns = [picker.column for picker in figure.pickers]
    if unknown := [column for column in choices if column not in columns]:
        raise InputError(
            f'the figure has no menu "{unknown[0]}". {suggestion(unknown[0], columns)}'
        )
    rows, chosen = _chosen_rows(figure, opening, choices)
    if (rows := figure.part_of(rows)).empty:
        raise InputError(f'the figure "{figure.name}" has nothing to show for these choices.')
    remarks = [picker.remarks.get(str(value), "") for picker, value in chosen]
    remarks += rows["remark"].dropna().unique().tolist() if "remark" in rows else []
    remarks.append(figure.rows.thinning)
    if figure.rank_by and len(rows) > _MOST_LINES:
        half, ranked = _MOST_LINES // 2, rows.sort_values(figure.rank_by)
        remarks.append(f"Only the {half} highest and {half} lowest of {len(rows)} are drawn.")
        rows = pd.concat([ranked.head(half), ranked.tail(half)])
    words = {
        old: new for it, value in chosen for old, new in it.rewording.get(str(value), {}).items()
    }
    stated = [
        f"{picker.label}: {picker.names.get(str(value), value)}"
        for picker, value in chosen
        if not picker.highlights and value is not None
    ]
    text = rows.to_json(orient="records", double_precision=15)
    # Charts that are put side by side share their data sets, so each needs a name of its own.
    name = f"rows-{hashlib.sha256(text.encode()).hexdigest()[:12]}"
    layers = [_layer(layer, figure, rows, name, words) for layer in figure.to_json()["layers"]]
    is_ranked = any(it.get("encoding", {}).get("y", {}).get("type") == "nominal" for it in layers)
    shapes = {"world": world()} if any("projection" in layer for layer in layers) else {}
    subtitle = [" · ".join(stated), *filter(None, remarks)]
    specification = {
        "title": {"text": _reworded(figure.title, words), "subtitle": subtitle},
        "layer": layers,
        "width": _WIDTH,
        **({} if is_ranked else {"height": _HEIGHT}),
        "config": CONFIG,
    }
    chart = alt.LayerChart.from_dict(specification, validate=False)
    # Altair would hold each row against Vega-Lite's schema.
    chart.datasets = {name: json.loads(text), **shapes}
    return chart


def _chosen_rows(
    figure: Figure, opening: Mapping[str, object], choices: Mapping[str, object]
) -> tuple[pd.DataFrame, list[tuple[Picker, Any]]]:
    """The pickers apply in turn, each among the rows that the earlier ones leave."""
    rows, chosen = figure.within.assign(is_chosen=True), []
    for picker in figure.pickers:
        column = rows[picker.column]
        order = {value: place for place, value in enumerate(picker.names)}
        options = sorted(
            column.dropna().unique().tolist(), key=lambda it: (order.get(it, len(order)), it)
        )
        wanted = choices.get(picker.column, opening.get(picker.column))
        if picker.column in choices and wanted not in options:
            raise InputError(
                f"the figure has no {picker.column} {wanted!r}. Choose from {listed(options, 30)}."
            )
        value = _closest(options, wanted)
        is_chosen = column.isna() if value is None else column.isin([value])
        if picker.highlights:
            rows = rows.assign(is_chosen=rows["is_chosen"] & is_chosen)
        else:
            rows = rows[is_chosen]
        chosen.append((picker, value))
    return rows, chosen


def _closest(options: list[Any], wanted: Any) -> Any:
    """A number falls back on the nearest, or with none wanted the last; text on the first."""
    if wanted in options or not options:
        return wanted if options else None
    if isinstance(options[0], str):
        return options[0]
    return min(options, key=lambda each: abs(each - (options[-1] if wanted is None else wanted)))


def _layer(
    layer: dict[str, Any], figure: Figure, rows: pd.DataFrame, data: str, words: Mapping[str, str]
) -> dict[str, Any]:
    """What the page's script adds to a layer: its data, its tooltip and the titles of its axes."""
    layer = json.loads(json.dumps(layer).replace('{"name": "rows"}', json.dumps({"name": data})))
    encoding = layer.get("encoding", {})
    if "tooltip" in encoding:
        encoding["tooltip"] = [
            {"field": each.column, "title": _reworded(each.title, words)}
            | (
                {"type": "quantitative", "format": each.format}
                if each.format
                else {"type": "nominal"}
            )
            for each in figure.fields
        ]
    for channel in ("x", "y"):
        if (axis := encoding.get(channel, {}).get("axis")) and axis.get("title"):
            axis["title"] = _reworded(axis["title"], words)
    first = rows.iloc[0].dropna()
    if (x := encoding.get("x", {})).get("axis") and "axis_title" in first:
        x["axis"]["title"] = first["axis_title"] + " (log scale)" * bool(first.get("is_logged"))
        if first.get("is_logged"):
            x["scale"] = {"type": "log", "nice": False, "padding": 22}
    return layer


def _reworded(text: str, words: Mapping[str, str]) -> str:
    for old, new in words.items():
        text = re.sub(f"^{re.escape(old)}", new[0].upper() + new[1:], text).replace(old, new)
    return text
