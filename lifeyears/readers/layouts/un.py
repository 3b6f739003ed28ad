"""What the UN's layouts share: places, projections, sexes in titles, and population totals."""

import re
from datetime import date

import numpy as np
import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.sources import Source
from lifeyears.readers import labels
from lifeyears.readers.labels.places import country_code
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import period_of, plain

LICENCE = "United Nations, CC BY 3.0 IGO"
POPULATION = "population"

_FIRST_AGGREGATE = 900
_REVISION = re.compile(r"(?i)WPP_?(20\d\d)")
_LAST_ESTIMATES = {2015: 2015, 2017: 2015, 2019: 2020}


def located(rows: pd.DataFrame, file: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows with a `location` for their `code`, `name`, `iso3` and `kind`; and their places.

    Codes decide, never names: Micronesia is 954, a region, and "Europe" has had two codes.
    """
    if rows["code"].isna().any():
        raise InputError(f"{file} has a row with no location code. Fill it in, or delete the row.")
    described = [name for name in ("code", "name", "iso3", "kind") if name in rows]
    places = rows.loc[~rows["code"].duplicated(), described].astype("str")
    places = places.reindex(columns=["code", "name", "iso3", "kind"]).astype("str")
    is_listed_apart = ~places["kind"].str.casefold().isin(["country/area", "country"])
    has_high_code = pd.to_numeric(places["code"], errors="coerce") >= _FIRST_AGGREGATE
    is_group = is_listed_apart.where(places["kind"].notna(), has_high_code) & places["iso3"].isna()
    country = places["iso3"].fillna(places["code"].map(country_code)).fillna(places["name"])
    location = country.mask(is_group | country.isna(), "UN_" + places["code"])
    codes = dict(zip(places["code"], location, strict=True))
    return (
        rows.drop(columns=described).assign(location=rows["code"].map(codes).astype("category")),
        pd.DataFrame({"location": location, "name": places["name"], "is_aggregate": is_group}),
    )


def dated(rows: pd.DataFrame, table: Table, source: Source, notes: Notes) -> pd.DataFrame:
    """The rows with a `year` for their `period`, and only the projections that `years` asks for."""
    years = labels.years(rows["period"], table.name)
    is_projection = rows["period"].isin(_projected(list(rows["period"].unique()), table.name))
    is_marked = "is_projection" in rows or bool(_REVISION.search(table.name))
    if "is_projection" in rows:
        is_projection = rows["is_projection"]
    periods = rows["period"]
    rows = rows.drop(columns=["period", "is_projection"], errors="ignore").assign(year=years)
    if not is_projection.any():
        return rows
    if source.years:
        if years[is_projection].isin(source.years).any():
            notes.add("Some of the years that `years` asks for are the UN's projections.")
        return rows
    first = min(periods[is_projection].unique())
    notes.add(f"Projections, from {first} on, were left out; `years` can ask for them.")
    if not is_marked:
        notes.add(
            "The files do not mark projections, so every period that is over was kept. Those "
            "after the revision's last estimates are projections all the same."
        )
    return rows[~is_projection]


def _projected(periods: list[str], file: str) -> list[str]:
    """The periods that are not yet over, or that end after the estimates of a named revision."""
    last = date.today().year - 1
    if named := _REVISION.search(file):
        last = min(last, _LAST_ESTIMATES.get(int(named[1]), int(named[1]) - 1))
    return [each for each in periods if (years := period_of(each)) and years[1] > last]


def sex_in(text: str) -> dict[str, str]:
    """The `sex` column that a title or a file's name gives, if it gives one."""
    words = re.findall(r"(?<![a-z])(both|female|male)s?(?![a-z])", text.casefold())
    return {"sex": words[0]} if len(set(words)) == 1 else {}


def is_medium(variant: str) -> bool:
    return plain(variant) in ("estimates", "medium", "mediumvariant")


def total_population(rows: pd.DataFrame, file: str) -> pd.DataFrame:
    """Persons of all ages, from a `value` in thousands for each age band, if there are bands."""
    rows = rows.dropna(subset="value").drop_duplicates()
    keys = [name for name in ("location", "year", "sex") if name in rows]
    if "age_start" in rows:
        rows = rows.sort_values([*keys, "age_start"])
        groups = rows.groupby(keys, observed=True)
        expected = groups["age_end"].shift(fill_value=0)
        is_last = groups.cumcount(ascending=False) == 0
        is_broken = expected.notna() & (expected != rows["age_start"])
        is_broken |= rows.duplicated([*keys, "age_start"]) | is_last & np.isfinite(rows["age_end"])
        if is_broken.any():
            first = rows[is_broken].iloc[0]
            raise InputError(
                f"{file} does not hold each age once for {first['location']} in {first['year']} "
                f"(see age {first['age_start']:g}), so it gives no total population."
            )
        rows = groups["value"].sum().reset_index()
    return rows[keys].assign(series=POPULATION, value=(1000 * rows["value"]).round())
