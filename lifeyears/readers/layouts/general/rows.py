"""A table's values with their place, year and sex, wherever on the page each of those stands."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import counted, listed
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.labels import captions
from lifeyears.readers.labels.places import aggregates_among, country_code, locate
from lifeyears.readers.layouts.general.advice import Unsettled, written
from lifeyears.readers.layouts.general.keys import Keys, codes_or_names, has_usual_places, is_sdmx
from lifeyears.readers.layouts.layout import INDICATOR_KEY, given_keys
from lifeyears.readers.tables.shapes.across import Column, Panel, read_panels
from lifeyears.readers.tables.shapes.printed import HEADING
from lifeyears.readers.tables.shapes.titles import Caption, caption_of, title_lines
from lifeyears.readers.tables.table import Table


def panel_of(keys: Keys, columns: Mapping[str, Column]) -> Panel:
    """Some columns of values, with the labels that stand nearest to their left."""
    first = min(columns.values(), key=lambda column: column.position)
    text = {kind: nearest(at, first.position) for kind, at in keys.items() if kind != "location"}
    text |= {f"location {rank}": at for rank, at in enumerate(keys.get("location", []))}
    return Panel(first.labels, text, {name: each.position for name, each in columns.items()})


def nearest(positions: Sequence[int], position: int) -> int:
    return max((at for at in positions if at < position), default=positions[0])


def read_rows(
    table: Table, keys: Keys, panels: Sequence[Panel], source: Source, notes: Notes
) -> pd.DataFrame:
    """The panels' rows, with a column of text for each label that they or their headings give."""
    for kind, at in panels[0].text.items() if len(panels) == 1 else ():
        twins = keys.get(kind, [at])
        if not panels[0].labels and len(twins) > 1 and kind not in source.named_columns():
            _refuse_twins(table, kind, twins, at)
    if HEADING in table.header and table.parts:
        at = table.header.index(HEADING)
        panels = [Panel(each.labels, {**each.text, HEADING: at}, each.numbers) for each in panels]
    rows = read_panels(table, panels, notes)
    if is_sdmx(table):
        for name in panels[0].text:
            if name in ("sex", "age", "function"):
                meanings = codes_or_names(rows[name].dropna().unique())
                rows[name] = labels.mapped(rows[name], meanings).astype("str")
            else:
                rows[name] = rows[name].str.replace(r":.*", "", regex=True)
    if places := [name for name in rows if name.startswith("location ")]:
        if table.has("DIM_GEO_CODE_M49") and places[1:]:  # WHO's numbers for its regions
            codes = rows[places[0]]
            rows[places[0]] = codes.where(
                codes.isin(list(filter(country_code, codes.dropna().unique())))
            )
        names = rows[places[0]]
        for other in places[1:]:
            names = names.astype("str").fillna(rows[other].astype("str"))
        rows = rows.drop(columns=places).assign(location=names)
    return _with_headings(rows, table, source) if HEADING in rows else rows


def _refuse_twins(table: Table, kind: str, twins: list[int], used: int) -> None:
    is_in_one_table = len({table.parts_of(at) for at in twins}) == 1
    if is_in_one_table and not all(table.are_same(used, at) for at in twins):
        keys = {"columns": {kind: table.header[used]}}
        raise Unsettled(
            f'{table.name} has more than one column "{table.header[twins[0]]}", with different '
            f"values. Name the one to use, as in {written(keys)}.",
            keys,
        )


def _with_headings(rows: pd.DataFrame, table: Table, source: Source) -> pd.DataFrame:
    readers: dict[str, Callable[[str], object]] = {
        "location": partial(captions.place_in, countries=source.countries),
        "year": lambda text: (period := captions.period_in(text)) and sum(period) // 2,
        "sex": captions.sex_in,
    }
    headings = rows.pop(HEADING)
    for kind, read in readers.items():
        said = {text: str(value) for text in headings.dropna().unique() if (value := read(text))}
        if kind not in rows and said:
            rows[kind] = headings.map(said).astype("str")
            titled = caption_of(kind, table, title_lines(table), countries=source.countries)
            if titled and str(titled.value) not in said.values():
                rows[kind] = rows[kind].fillna(str(titled.value))
    return rows


def understood(
    rows: pd.DataFrame, table: Table, keys: Keys, source: Source, notes: Notes
) -> pd.DataFrame:
    """The rows with years and sexes for their labels. Of several that stand side by side or under
    headings, the block's own `year` or `sex` picks one; it overrides one that stands alone."""
    for kind, read in (("year", labels.years), ("sex", labels.sexes)):
        if kind not in rows:
            continue
        given = given_keys(source).get(kind) if kind not in keys else None
        if given and rows[kind].nunique() < 2:
            rows = rows.drop(columns=kind)
            continue
        rows = rows.assign(**{kind: read(rows[kind], table.name)})
        if given and (is_picked := rows[kind] == given).any():
            left_out = counted(int((~is_picked).sum()), "row")
            notes.add(f"{table.name}: `{kind}` picks {given}, which leaves out {left_out}.")
            rows = rows[is_picked]
    return rows


def located(
    rows: pd.DataFrame, table: Table, keys: Keys, source: Source, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The rows with countries' codes for their places, and the totals among those."""
    if "location" not in rows:
        return rows, None
    given = given_keys(source).get("location") if "location" not in keys else None
    if given and rows["location"].nunique() < 2:
        return rows.drop(columns="location"), None
    is_foreign = not has_usual_places(table)
    places = locate(
        rows["location"], table.name, notes, countries=source.countries, is_foreign=is_foreign
    )
    rows = rows.assign(location=places)
    if given and (places == given).any():
        notes.add(f"{table.name}: `location` picks {given} from among its places.")
        rows = rows[places == given]
    return rows, aggregates_among(rows["location"].unique()) if source.countries else None


def captions_for(
    present: Iterable[str], table: Table, panels: Sequence[Panel], source: Source
) -> dict[str, Caption]:
    """What titles and names give of the keys that both the rows and the block lack."""
    headers = [table.parts_of(at) for panel in panels for at in panel.numbers.values()]
    shared = [part for part in headers[0] if all(part in each for each in headers)]
    lines = [*title_lines(table), *(shared if table.parts or len(headers) == 1 else [])]
    lacking = set(INDICATOR_KEY) - {*present, *given_keys(source)}
    found = {kind: caption_of(kind, table, lines, countries=source.countries) for kind in lacking}
    return {kind: caption for kind in INDICATOR_KEY if (caption := found.get(kind))}


def with_captions(
    rows: pd.DataFrame, found: Mapping[str, Caption], table: Table, notes: Notes
) -> pd.DataFrame:
    if taken := [f"the {kind} {each.value} from {each.origin}" for kind, each in found.items()]:
        notes.add(f"{table.name}: took {listed(taken)}.")
    for kind, each in found.items():
        if each.doubt:
            notes.warn(
                "doubtful_title",
                f"{table.name}: the {kind} was taken as {each.value}, from {each.origin}, but "
                f"{each.doubt}. If that is right, read this table alone and give `{kind}`.",
            )
    return rows.assign(**{kind: each.value for kind, each in found.items()})


def used_by(panels: Iterable[Panel], *, but: str = "") -> set[int]:
    """The positions of the columns that are read."""
    return {
        at for each in panels for name, at in {**each.text, **each.numbers}.items() if name != but
    }
