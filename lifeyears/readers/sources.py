"""All the files of one `[life_tables]` or `[indicators]` block, as one table."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed, suggestion
from lifeyears.project.sources import IndicatorSource, LifeTableSource, Source
from lifeyears.readers.labels.places import place_name, warn_of_mixed_places
from lifeyears.readers.layouts import own_tables, recognition, un
from lifeyears.readers.layouts.general.advice import Unsettled
from lifeyears.readers.layouts.general.dimensions import clashing
from lifeyears.readers.layouts.layout import INDICATOR_KEY, MORTALITY_KEY, TITLED, Rows, given_keys
from lifeyears.readers.layouts.recognition import Contents
from lifeyears.readers.tables.files import Opener, opening
from lifeyears.readers.tables.origin import Origin

NO_LIFE_TABLE = (
    "A life table needs death rates, probabilities of dying or survivors by age; life expectancy "
    "alone cannot make one."
)


@dataclass(frozen=True)
class Reading:
    rows: pd.DataFrame
    places: pd.DataFrame
    origins: list[Origin]


@dataclass(frozen=True)
class _LeftOut:
    note: str
    reason: str = ""
    """What the refusal says of this file, if no other gives anything either."""
    is_stray: bool = False


def read_mortality(
    source: LifeTableSource, files: list[Path], notes: Notes, scratch: Path | None = None
) -> Reading:
    """Rows in the order read, with only the columns that some file fills."""
    found = _read_all(source, files, notes, scratch)
    if (rows := stacked(found, "mortality")) is None:
        raise InputError(f"{described(found, notes)}, which holds no life table. {NO_LIFE_TABLE}")
    for each in found:
        if all(part.mortality is None and part.expectancies is None for part in each.parts):
            notes.add(f"{each.origin.file.name} ({each.origin.layout}) gave no life table.")
    if source.rates_per and not any(
        each.origin.layout.startswith(("own", "GBD")) for each in found
    ):
        raise InputError("`rates_per` is for your own tables; these files' scale is known.")
    rows = in_years(rows, source)
    if (youngest := rows["age_start"].min()) > 0:
        notes.add(f"The tables start at age {youngest:g}, with 100,000 survivors.")
    if (expectancies := stacked(found, "expectancies")) is not None:
        rows = pd.concat([rows, _matching(expectancies, rows)], ignore_index=True)
    return Reading(rows, _places(rows, found), [each.origin for each in found])


def read_indicator(
    source: IndicatorSource, files: list[Path], notes: Notes, scratch: Path | None = None
) -> Reading:
    found = _read_all(source, files, notes, scratch)
    if (rows := stacked(found, "indicators")) is None:
        raise InputError(f"{described(found, notes)}, which holds no values of an indicator.")
    rows = indicator_rows(rows, source, notes)
    rows = one_series(rows, source.code).dropna(subset="value")
    if rows.empty:
        raise InputError(f"{listed(file.name for file in files)} has no values.")
    rows = in_years(rows.assign(sex=rows["sex"].fillna("both")), source)
    is_population = (rows.pop("series") == un.POPULATION).all()
    rows = _without_duplicates(rows, source, notes)
    if is_population:
        rows = _with_both_sexes(rows)
    return Reading(rows, _places(rows, found), [each.origin for each in found])


def indicator_rows(rows: pd.DataFrame, source: Source, notes: Notes) -> pd.DataFrame:
    """The values, with the year or sex in their titles if they cannot be told apart without it."""
    key = ["series", *INDICATOR_KEY]
    titled = {kind: rows[name] for kind, name in TITLED.items() if name in rows}
    rows = rows.reindex(columns=[*key, "value"])
    rows = rows.astype(dict.fromkeys(["series", "location", "sex"], "str"))
    for kind, said in titled.items():
        labels = listed(said.dropna().astype(str).str.removesuffix(".0").unique())
        if said.nunique() > 1 and not source.duplicates and len(clashing(rows, key, ["value"])):
            rows[kind] = rows[kind].fillna(said)
            notes.add(f"The {kind} of each table ({labels}) was taken from its title or name.")
        elif said.notna().any():
            held = "every year" if kind == "year" else "both sexes"
            notes.add(
                f"A title or a name mentions {labels}, but the values were taken to hold for "
                f"{held}. To restrict them, give `{kind}`."
            )
    return rows


def _read_all(
    source: Source, files: list[Path], notes: Notes, scratch: Path | None
) -> list[Contents]:
    """Read every file. One that was only found in a folder may be of no known layout."""
    problems, found = Problems(), []
    left_out: list[_LeftOut] = []
    with opening(source, scratch, notes) as opener:
        opener.defers_to_pages = True
        for file in files:
            is_named = len(files) == 1 or str(file) in source.paths()
            with problems.gather():
                match _read_file(file, opener, source, is_named=is_named):
                    case Contents() as contents:
                        found.append(contents)
                    case _LeftOut() as other:
                        left_out.append(other)
    problems.raise_any()
    if not found:
        reasons = [each.reason for each in left_out if each.reason]
        raise InputError(*reasons or [f"{listed(file.name for file in files)} holds no table."])
    for each in left_out:
        if each.is_stray:
            notes.warn("file_left_out", each.note)
        else:
            notes.add(each.note)
    for name in given_keys(source):
        if not any(name in each.agreed for each in found):
            raise InputError(
                f"`{name}` supplies what a file lacks, but the files name their own. Leave it "
                "out. To keep only some years, use `years`."
            )
    warn_of_missing_pages([part for each in found for part in each.parts], notes)
    if source.countries and not any(note.kind == "mixed_places" for note in notes.taken):
        _warn_of_mixed_files(found, notes)
    return found


def _read_file(
    file: Path, opener: Opener, source: Source, *, is_named: bool
) -> Contents | _LeftOut:
    is_aside = not is_named and recognition.is_documentation(file)
    aside = _LeftOut(f"{file.name} is not a table of values, and was left out.")
    try:
        tables = opener.tables(file)
        known = recognition.known_tables(tables, source, opener.notes)
    except own_tables.NothingKept as error:
        return _LeftOut(str(error), str(error))
    except InputError:
        if is_aside:
            return aside
        raise
    is_indicator = bool(known) and known[0][1] is own_tables.INDICATOR
    if known and not (is_indicator and isinstance(source, LifeTableSource)):
        return recognition.read_contents(file, known, source, opener.notes)
    if is_aside:
        return aside
    refusal = recognition.unrecognised(file, tables, source)
    # An indicator may lie among the life tables, but one under unknown headers looks like it.
    if is_indicator and not (isinstance(refusal, Unsettled) and refusal.is_life_table):
        return _LeftOut(f"{file.name} (own indicator) gave no life table.", str(refusal))
    if is_named:
        raise refusal
    return _LeftOut(f"{refusal} It was left out.", str(refusal), is_stray=True)


def _warn_of_mixed_files(found: list[Contents], notes: Notes) -> None:
    """A province that has a file or a sheet to itself may pass for a country, as Georgia does."""
    own = [each for each in found if each.origin.layout.startswith("own")]
    frames = [stacked(own, kind) for kind in ("mortality", "indicators")]
    places = {place for rows in frames if rows is not None for place in rows["location"].unique()}
    named = {place_name(place): place for place in sorted(places)}
    warn_of_mixed_places(named, "The files mix", notes)


def warn_of_missing_pages(parts: list[Rows], notes: Notes) -> None:
    pages = {part.page for part in parts if part.page}
    for total in sorted({total for _, total in pages}):
        if len(held := sorted(page for page, of in pages if of == total)) < total:
            notes.warn(
                "pages_missing",
                f"The files hold only page {listed(held)} of the World Bank's {total} pages, so "
                'places are missing. Save the others too, or use provider = "wdi".',
            )


def stacked(found: list[Contents], kind: str) -> pd.DataFrame | None:
    frames = [getattr(part, kind) for each in found for part in each.parts]
    frames = [frame for frame in frames if frame is not None]
    return pd.concat(frames, ignore_index=True) if frames else None


def in_years(rows: pd.DataFrame, source: Source) -> pd.DataFrame:
    """The rows of the block's `years`."""
    if not source.years:
        return rows
    absent = sorted(set(source.years) - set(rows["year"].unique()))
    if absent and rows["year"].notna().all():
        raise InputError(
            f"`years` asks for {listed(absent)}, but the files hold "
            f"{listed(sorted(map(int, rows['year'].unique())), 40)}."
        )
    return rows[rows["year"].isin(source.years) | rows["year"].isna()]


def _matching(expectancies: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The life expectancies that belong to the rows: they start no table of their own."""
    keys = [name for name in MORTALITY_KEY if name in rows or name in expectancies]
    text = {name: "str" for name in ("location", "sex", "draw") if name in keys}
    cells = rows.reindex(columns=keys).astype(text).drop_duplicates()
    given = expectancies.reindex(columns=[*keys, "life_expectancy"]).astype(text)
    if "draw" in keys and given["draw"].isna().all():
        # Every draw closes with the central expectancy; at other ages that would undo the draws.
        oldest = cells.groupby(INDICATOR_KEY)["age_start"].transform("max")
        cells = cells[cells["draw"].isna() | (cells["age_start"] == oldest)]
        return cells.merge(given.drop(columns="draw"))
    return cells.merge(given)


def one_series(rows: pd.DataFrame, code: str | None) -> pd.DataFrame:
    series = list(rows["series"].dropna().unique())
    if code and series:
        is_chosen = rows["series"].str.casefold() == code.casefold()
        if not is_chosen.any():
            raise InputError(
                f'the files hold no values of the series "{code}". {suggestion(code, series)}'
            )
        return rows[is_chosen | rows["series"].isna()]
    if len(series) > 1:
        raise Unsettled(
            f"the files hold several series: {listed(series)}. Pick one with `code`.",
            {"code": series[0]},
        )
    return rows


def _without_duplicates(rows: pd.DataFrame, source: Source, notes: Notes) -> pd.DataFrame:
    distinct = rows.drop_duplicates()
    if len(distinct) < len(rows):
        notes.add("Rows that repeat another exactly were counted once.")
    if (clashes := distinct[distinct.duplicated(INDICATOR_KEY, keep=False)]).empty:
        return distinct
    if source.duplicates:
        notes.add(f"Where rows conflict, the {source.duplicates} was kept.")
        return rows.drop_duplicates(INDICATOR_KEY, keep=source.duplicates)
    first = clashes.sort_values(INDICATOR_KEY).iloc[:2]
    location, year = first.iloc[0][["location", "year"]]
    raise InputError(
        f"{location}{'' if pd.isna(year) else f' in {year:.0f}'} has two values, "
        f"{listed(first['value'])}; {counted(len(clashes), 'row')} conflict in all. Remove one of "
        'each, or say which to keep with duplicates = "first" or "last".'
    )


def _with_both_sexes(population: pd.DataFrame) -> pd.DataFrame:
    wide = population.pivot(index=["location", "year"], columns="sex", values="value")
    wide = wide.reindex(columns=["female", "male", "both"])
    sums = (wide["female"] + wide["male"])[wide["both"].isna()].dropna()
    return pd.concat([population, sums.reset_index(name="value").assign(sex="both")])


def _places(rows: pd.DataFrame, found: list[Contents]) -> pd.DataFrame:
    """Every place in the rows, with whatever any of the files says of it."""
    present = pd.DataFrame({"location": list(rows["location"].unique())})
    said = pd.concat([present, stacked(found, "places")])
    said = said.reindex(columns=["location", "name", "region", "income_group", "is_aggregate"])
    places = present.join(said.groupby("location").first(), "location")
    groups = said.loc[said["is_aggregate"].eq(True), "location"]
    return places.assign(
        name=places["name"].astype("str").fillna(places["location"].map(place_name)),
        is_aggregate=places["location"].isin(groups),
    )


def described(found: list[Contents], notes: Notes) -> str:
    """How some files were read, to open a sentence on why they gave nothing."""
    read = listed(f"{each.origin.file.name} was read as {each.origin.layout}" for each in found)
    if not any(each.origin.row_count for each in found):
        return f"{read} (a header with no rows under it)"
    if any(note.note.startswith("Projections") for note in notes.taken):
        return f"{read} (without its projections, which `years` can ask for)"
    return read
