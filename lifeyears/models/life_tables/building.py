"""A source's rows as life tables, built a stack at a time."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from lifeyears.contracts.sources import STAGED_LIFE_TABLES
from lifeyears.methods import Array, Indices, life_table
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.life_tables.source_rows import TABLE, checked, describe
from lifeyears.models.life_tables.stacks import stacks
from lifeyears.models.life_tables.staged import central_tables
from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.readers.layouts.layout import MORTALITY_VALUES

RADIX = 100_000
_LONGEST_LIFE = 130
_PUBLISHED_PRECISION = 0.01
_COHORT_GAP = 0.02
"""How far the shares of deaths by age may be from a table's own, in all, and still be them."""
_ROW = ["location", "year", "sex", "age_start"]


def build_life_tables(
    rows: pd.DataFrame,
    notes: Notes,
    every_start: Array | None = None,
    duplicates: str | None = None,
) -> pd.DataFrame:
    """`staging.life_tables`, from the rows that sql/staging/mortality.sql merges and sorts.

    `every_start` has the ages at which any of the source's bands start, if these are not all.
    """
    rows = _with_central_tables(checked(rows, notes, every_start, duplicates), notes)
    rows = _without_empty_open_intervals(_with_rates(rows, notes), notes)
    alike = rows[["age_start", "basis"]].assign(sex=pd.factorize(rows["sex"])[0])
    tables = _with_columns(rows, stacks(rows, ["table"], alike), notes)
    is_draw = tables["draw"].notna()
    central = _with_uncertainty(_with_exposure(tables[~is_draw], notes), tables[is_draw])
    if (endless := ~(central["life_expectancy"] <= _LONGEST_LIFE)).any():
        row = central[endless].iloc[-1]
        raise InputError(
            f"{describe(row)} gives a life expectancy of {row['life_expectancy']:,.0f} years at "
            f"age {row['age_start']:g}. Check the scale of its rates and that no old ages are "
            "missing; with few deaths, start the open interval at a younger age."
        )
    tables = pd.concat([central, *_pooled_sexes(central, notes)], ignore_index=True)
    return tables.reindex(columns=[name for name in STAGED_LIFE_TABLES.names if name != "source"])


def _with_central_tables(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Add the mean of the draws, for tables that have draws and nothing else."""
    if rows["draw"].isna().all():
        return rows
    only_draws = rows["draw"].notna().groupby([rows[name] for name in TABLE[:3]]).transform("all")
    if not only_draws.any():
        return rows
    notes.add("The central life table is built from the mean of the source's draws.")
    given = [name for name in MORTALITY_VALUES if rows[name].notna().any()]
    how = dict.fromkeys(given, "mean") | {"basis": "first"}
    means = rows[only_draws].groupby(_ROW, as_index=False).agg(how)
    means["table"] = -1 - means.groupby(TABLE[:3]).ngroup()
    return pd.concat([means, rows], ignore_index=True)


def _with_rates(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    from_counts = rows["basis"] == "counts"
    for location in rows.loc[from_counts & (rows["population"] == 0), "location"].unique():
        notes.warn(
            "zero_population",
            "Some age bands have no population, and were given no deaths.",
            location,
        )
    counted_rate = (rows["deaths"] / rows["population"]).fillna(0)
    rate = rows["death_rate"].mask(from_counts, counted_rate)
    has_rate = rate.notna() & ~rows["basis"].isin(["probabilities", "survivors"])
    bounded = pd.Categorical(["death_probability", "death_rate"]).take(has_rate.to_numpy(int))
    return rows.assign(death_rate=rate, bounded=bounded)


def _without_empty_open_intervals(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Pool an open interval that has no deaths with those before it, until it has some."""
    table = rows["table"]
    from_rates = rows["basis"].isin(["rates", "counts", "rates_and_years_lived"])
    is_empty = (rows["death_rate"] == 0).where(from_rates, rows["survivors"] == 0)
    if not (is_empty & (table != table.shift(-1))).any():
        return rows
    open_age = rows["age_start"].mask(is_empty).groupby(table).transform("max")
    if (hopeless := ~(open_age > rows["age_start"].groupby(table).transform("min"))).any():
        raise InputError(
            f"{describe(rows[hopeless].iloc[0])} has no deaths after its first age band, so its "
            "life expectancy is undefined. Pool it with other years or places."
        )
    pooled = rows["age_start"] > open_age
    for location, age in set(zip(rows["location"][pooled], open_age[pooled], strict=True)):
        notes.add(f"An open interval had no deaths, and was pooled from age {age:g}.", location)
    population = (
        rows["population"].where(rows["age_start"] >= open_age).groupby(table).transform("sum")
    )
    widened = (rows["age_start"] == open_age) & (population > rows["population"])
    rows = rows.assign(
        death_rate=rows["death_rate"].mask(
            widened, rows["death_rate"] * rows["population"] / population
        ),
        population=rows["population"].mask(widened, population),
    )
    return rows[~pooled].reset_index(drop=True)


def _with_columns(rows: pd.DataFrame, positions: Iterable[Indices], notes: Notes) -> pd.DataFrame:
    columns: dict[str, Array] = {}
    for stack in positions:
        for name, values in _columns(_build(rows, stack, notes)).items():
            columns.setdefault(name, np.empty(len(rows)))[stack] = values
    return rows.assign(**columns)


def _columns(table: LifeTable) -> dict[str, Array]:
    return {
        "death_rate": table.death_rate,
        "death_probability": table.death_probability,
        "years_lived": table.years_lived,
        "survivors": RADIX * table.survivors,
        "person_years": RADIX * table.person_years,
        "life_expectancy": table.life_expectancy,
    }


def _build(rows: pd.DataFrame, stack: Indices, notes: Notes) -> LifeTable:
    def column(name: str) -> Array:
        return rows[name].to_numpy(float)[stack]

    ages, first = column("age_start")[0], rows.iloc[stack[0, 0]]
    axes = {"table": range(len(stack)), "age_start": ages}
    if first["basis"] == "survivors_and_person_years":
        published = life_table.from_survivors(ages, column("survivors"), column("person_years"))
        return _within_bands(published, rows.iloc[stack[:, 0]], notes)
    if first["basis"] == "rates_and_years_lived":
        return life_table.from_rates_and_years_lived(
            ages, column("death_rate"), column("years_lived")
        )
    if ages[:2].tolist() == [0, 5]:
        notes.add("The first band is 0-4; children who die in it are taken to live one year.")
    if first["basis"] in ("rates", "counts"):
        rate = Drawn.of(column("death_rate"), axes)
        return Mortality.from_rates(rate, sex=first["sex"]).table[0]

    probability = column("death_probability")
    if first["basis"] == "survivors":
        probability = life_table.from_survivors(
            ages, column("survivors"), 0 * ages
        ).death_probability
    open_expectancy = column("life_expectancy")[:, -1]
    open_rate = column("death_rate")[:, -1]
    open_expectancy[open_rate > 0] = 1 / open_rate[open_rate > 0]
    if np.isnan(open_expectancy).any():
        notes.add(
            "The open interval has no rate or life expectancy, so the log of the oldest bands' "
            "rates was extrapolated."
        )
    risk = Drawn.of(probability, axes)
    table = Mortality.from_probabilities(risk, first["sex"], open_expectancy).table[0]
    if (undefined := ~np.isfinite(table.life_expectancy[:, 0])).any():
        raise InputError(
            f"{describe(rows.iloc[stack[undefined][0, 0]])} has too few deaths in its oldest bands "
            "to extrapolate. Give the open interval's death_rate or life_expectancy."
        )
    return _as_published(table, column("life_expectancy"), notes)


def _within_bands(table: LifeTable, first_rows: pd.DataFrame, notes: Notes) -> LifeTable:
    """Where few die, rounded l and L can put their deaths outside the band."""
    held = table.within_bands()
    shift = np.abs(held.life_expectancy[:, 0] - table.life_expectancy[:, 0])
    if (shift > _PUBLISHED_PRECISION).any():
        raise InputError(
            f"{describe(first_rows.iloc[shift.argmax()])} has person_years that its survivors "
            "cannot have lived. Correct them, or give both for the same number of births."
        )
    if (np.abs(held.years_lived - table.years_lived) > 1e-6).any():
        notes.add("Rounding put some deaths outside their age band; they were moved to its edge.")
    return held


def _as_published(table: LifeTable, expectancy: Array, notes: Notes) -> LifeTable:
    """Tables of probabilities, each with the `a` that gives its published e at every age."""
    if not (is_given := np.isfinite(expectancy).all(axis=1)).any():
        return table
    fitted = life_table.from_expectancies(table.ages, table.death_probability, expectancy)
    fits = np.abs(fitted.life_expectancy - expectancy).max(axis=1) <= _PUBLISHED_PRECISION
    if (is_given & ~fits).any():
        notes.add(
            "Some published life expectancies do not follow closely from the probabilities, so "
            "only the open interval's was used."
        )
    lived = np.where(fits[:, None], fitted.years_lived, table.years_lived)
    return LifeTable(table.ages, table.death_probability, lived)


def _with_exposure(tables: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """The population that deaths imply. A cohort's deaths are no counts, and get none."""
    if not (lacking := tables["deaths"].notna() & tables["population"].isna()).any():
        return tables
    table = [tables[name] for name in TABLE[:3]]
    shares = tables["deaths"] / tables["deaths"].groupby(table).transform("sum")
    gaps = (shares - tables["survivors"] * tables["death_probability"] / RADIX).abs()
    is_cohort = lacking & (gaps.groupby(table).transform("sum") < _COHORT_GAP)
    if is_cohort.any():
        notes.add("`deaths` holds the life table's own (d), not counts, so it gives no intervals.")
    deaths = tables["deaths"].mask(is_cohort)
    return tables.assign(
        deaths=deaths, population=tables["population"].fillna(deaths / tables["death_rate"])
    )


def _with_uncertainty(central: pd.DataFrame, drawn: pd.DataFrame) -> pd.DataFrame:
    """Attach each row's own draws, as lists in the order of the draws."""
    central = central.assign(bounded=central["bounded"].where(central["lower"].notna()))
    if drawn.empty:
        return central
    cells = drawn.groupby(_ROW)
    lists = cells.size().to_frame("count")
    order = np.argsort(cells.ngroup().to_numpy(), kind="stable")
    for name, column in (
        ("probability_draws", "death_probability"),
        ("years_lived_draws", "years_lived"),
    ):
        lists[name] = np.split(drawn[column].to_numpy()[order], lists["count"].cumsum()[:-1])
    central = central.join(lists, on=_ROW)
    counts = central["count"].fillna(0).groupby([central[name] for name in TABLE[:3]])
    if (uneven := counts.transform("nunique") > 1).any():
        raise InputError(
            f"the draws of {describe(central[uneven].iloc[0])} do not all have its age bands. "
            "Close them all at one age."
        )
    return central


def _pooled_sexes(tables: pd.DataFrame, notes: Notes) -> Iterator[pd.DataFrame]:
    """Both-sex tables where the source has none, on the ages that the two sexes share."""
    place = ["location", "year"]
    places = tables.groupby(place, sort=False).ngroup()
    has = {sex: (tables["sex"] == sex).groupby(places).transform("any") for sex in (*SEXES, "both")}
    rows = tables[has["female"] & has["male"] & ~has["both"]]
    rows = rows.sort_values([*place, "sex"], kind="stable")
    is_male = (rows["sex"] == "male").to_numpy()
    for stack in stacks(rows, place, rows[["age_start"]].assign(sex=is_male)):
        notes.add("Both-sex tables pool the two sexes' at 1.05 boys per girl.")
        by_sex = [
            central_tables(rows, each) for each in np.hsplit(stack, [is_male[stack[0]].argmax()])
        ]
        both = Mortality.stacked({"sex": SEXES}, by_sex).both_sexes().table
        columns = {name: values.ravel() for name, values in _columns(both).items()}
        labels = rows[place].iloc[stack[:, 0].repeat(len(both.ages))]
        yield labels.assign(sex="both", age_start=np.tile(both.ages, len(stack)), **columns)
