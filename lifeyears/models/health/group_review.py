"""Groups' life tables and gradients judged as a reviewer would, and beside the file's own."""

import json
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lifeyears.methods import Indices
from lifeyears.models.drawn import Drawn
from lifeyears.models.health.weight_review import review_series, review_weights
from lifeyears.models.life_tables.comparing import compare_years
from lifeyears.models.life_tables.findings import Names
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.life_tables.plausibility import by_chance, judge, judge_sexes, judge_sizes
from lifeyears.models.life_tables.stacks import stacks
from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.project.health import Hale
from lifeyears.readers.labels.groups import joined
from lifeyears.spelling import ALL, sex_header, sex_of

_STRAY_PEOPLE = 20
_LEAD = 0.2
"""How much longer than a nation a group may live in old age. England's least deprived: 13%."""
_STATED_GAP = 0.5
_GROUP = ["stratum", "labels"]


def review_cells(block: Hale, cells: pd.DataFrame, notes: Notes) -> None:
    """`cells` have a death rate each, and are in order of their key."""
    _review_sizes(cells, notes)
    group = cells.groupby(_GROUP).ngroup()
    _review_populations(cells, group, notes)
    if (weights := cells["hrql"]).notna().any():
        asked = weights if block.child_weight is None else weights.mask(weights == 0)
        review_weights(cells["age_start"], asked, "The file", notes)
        review_series(
            cells.assign(hrql=asked), group, lambda at: f"the group {cells['name'][at]}", notes
        )
        _review_first_weights(cells, notes)
    cells = cells[cells["last_age_with_deaths"].notna()]
    lives = [
        life
        for positions in stacks(cells, _GROUP, cells[["age_start"]])
        for life in _judged(block, cells, positions, notes)
    ]
    if lives:
        groups = pd.concat(lives, ignore_index=True)
        _compare_groups(block, groups, notes)
        if block.convention == "chiang":
            _compare_with_stated(groups, notes)


def review_gradients(block: Hale, measures: pd.DataFrame, notes: Notes) -> None:
    """Warn where health falls along a declared order, in most strata and beyond chance."""
    for column, slopes in measures[measures["measure"] == "sii"].groupby("distribution"):
        is_falling = slopes["upper"].fillna(slopes["estimate"]) < -1e-9
        if is_falling.mean() >= 0.5:
            worst, order = slopes.loc[slopes["estimate"].idxmin()], block.order[column]
            where = "" if worst["stratum"] == ALL else f" in {worst['stratum']}"
            notes.warn(
                "reverse_gradient",
                f'Health falls from "{order[0]}" to "{order[-1]}": the slope index for {column} is '
                f"negative, {worst['estimate']:.1f} years{where}. Check that `order` runs from "
                "most to least disadvantaged, and not in reverse.",
            )


def _review_sizes(cells: pd.DataFrame, notes: Notes) -> None:
    """Beside rates, a population may be in thousands or shares. Beside deaths it is a count."""
    sizes = cells[cells["deaths"].notna()].groupby("name")[["population", "deaths"]].sum()
    people, deaths = sizes.to_numpy(float).T
    judge_sizes(people, deaths, Names(lambda at: f"the group {sizes.index[at]}"), notes)


def _review_populations(cells: pd.DataFrame, group: pd.Series, notes: Notes) -> None:
    """Beside deaths, a population in the wrong unit shows as a stray rate."""
    people = cells["population"].where(cells["deaths"].isna() & (cells["population"] > 0))
    if people.isna().all():
        return
    per_year = people / (cells["age_start"].groupby(group).shift(-1) - cells["age_start"])
    before, after = (per_year.groupby(group).shift(side) for side in (1, -1))
    ratio = np.maximum(per_year / np.maximum(before, after), np.minimum(before, after) / per_year)
    if (ratio > _STRAY_PEOPLE).any():
        worst = cells.loc[ratio.idxmax()]
        notes.warn(
            "implausible_population",
            f"The group {worst['name']} has a population of {worst['population']:,.6g} at age "
            f"{worst['age_start']:g}, which is {ratio.max():,.0f} times off that of the ages "
            "beside it. Check its unit.",
        )


def _review_first_weights(cells: pd.DataFrame, notes: Notes) -> None:
    """A survey that asks no children asks none in any group."""
    first = (
        cells["age_start"].where(cells["hrql"].notna()).groupby(cells["stratum"]).transform("min")
    )
    if (blank := cells[cells["hrql"].isna() & (cells["age_start"] >= first)]).size:
        notes.warn(
            "ages_not_covered",
            f"The group {listed(blank['name'].unique(), 4)} has no weight at age "
            f"{blank['age_start'].iloc[0]:g}, where others have one. It is taken as not asked.",
        )


def _judged(
    block: Hale, cells: pd.DataFrame, positions: Indices, notes: Notes
) -> Iterator[pd.DataFrame]:
    """The first rows of groups that have the same bands, with their life expectancy and deaths."""
    ages = cells["age_start"].to_numpy(float)[positions[0]]
    if len(ages) < 2:
        return
    rate, deaths = (cells[name].to_numpy(float)[positions] for name in ("death_rate", "deaths"))
    groups = cells.iloc[positions[:, 0]]
    names = groups["name"].to_numpy()
    is_high = (rate[:, :-1] * np.diff(ages) / 2 >= 1) & (ages[:-1] > 0)
    if is_high.any():
        high = (f"{names[group]} at age {ages[band]:g}" for group, band in np.argwhere(is_high))
        notes.add(
            "A death rate is so high that deaths at mid-band would give a risk above 1, so the "
            f"hazard is taken as constant there: {listed(high, 4)}."
        )
    # A last row with a rate of 1 and a weight of 0 only closes the table.
    rate[(rate[:, -1] == 1) & (cells["hrql"].to_numpy(float)[positions[:, -1]] == 0), -1] = 0
    # The last band with deaths stands for any after it, which is near enough to judge by.
    open_from = len(ages) - 1 - (rate[:, ::-1] > 0).argmax(axis=1)
    rate = np.take_along_axis(rate, np.minimum(np.arange(len(ages)), open_from[:, None]), axis=1)
    axes = {"group": range(len(rate)), "age_start": ages}
    mortality = Mortality.from_rates(Drawn.of(rate, axes), "chiang")
    lead = _LEAD if block.groups else 0
    judge(mortality, Names(lambda at: f"the group {names[at]}"), notes, deaths, lead=lead)
    yield groups.assign(
        life_expectancy=mortality.life_expectancy.estimate[:, 0], deaths=deaths.sum(axis=1)
    )


def _compare_groups(block: Hale, groups: pd.DataFrame, notes: Notes) -> None:
    """Women with men, and each year with the one before, as a source's life tables are."""
    labels = pd.DataFrame(
        json.loads(by) | json.loads(own) for by, own in groups[["by_labels", "labels"]].to_numpy()
    )
    sex_column = sex_header(labels)
    others = [each for each in labels if each not in (sex_column, block.year_column)]
    summary = groups[["year", "life_expectancy", "deaths"]].assign(
        location='the group "' + joined(labels[others].set_axis(groups.index)) + '"',
        sex=labels[sex_column].map(sex_of) if sex_column else "both",
        first_age=groups["age_start"],
    )
    summary = summary.dropna(subset="sex").drop_duplicates(["location", "year", "sex"], keep=False)
    pairs = summary.pivot(index=["location", "year", "first_age"], columns="sex")
    if {*SEXES} <= set(summary["sex"]):
        pairs = pairs[pairs["life_expectancy"][list(SEXES)].notna().all(axis=1)]
        life, deaths = (
            pairs[each][list(SEXES)].to_numpy(float).T for each in ("life_expectancy", "deaths")
        )
        names = [
            name + ("" if pd.isna(year) else f" in {year:.0f}") for name, year, _ in pairs.index
        ]
        judge_sexes(life[0], life[1], Names(names.__getitem__), notes, by_chance(*deaths))
    dated = summary.dropna(subset="year").astype({"year": int})
    compare_years(dated.sort_values(["location", "sex", "first_age", "year"]), found := Notes())
    for note in found.taken:  # A group is no location of the marts.
        notes.warn("jump_between_years", note.note)


def _compare_with_stated(groups: pd.DataFrame, notes: Notes) -> None:
    gap = (groups["life_expectancy"] - groups["stated_expectancy"]).abs()
    if (gap > _STATED_GAP).any():
        worst = groups.loc[gap.idxmax()]
        notes.warn(
            "rates_disagree",
            f"The group {worst['name']} has a life expectancy of {worst['life_expectancy']:.1f} "
            f"years at age {worst['age_start']:g}, where the file's own column has "
            f"{worst['stated_expectancy']:.1f}. Check `columns`, and the oldest ages.",
        )
