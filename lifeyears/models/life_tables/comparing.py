"""A source's tables held against one another: the sexes, their total, and neighbouring years."""

import numpy as np
import pandas as pd

from lifeyears.models.life_tables.findings import Finding
from lifeyears.models.life_tables.plausibility import by_chance, judge_sexes
from lifeyears.models.life_tables.source_stacks import CELL, names_of
from lifeyears.notes import Notes
from lifeyears.problems import counted, listed

_JUMP = 5
"""The years by which life expectancy may move, and one more for each year that has passed."""
_BEYOND_THE_SEXES = 0.25
_DEATHS_APART = 0.02


def compare_tables(summary: pd.DataFrame, notes: Notes) -> None:
    """`summary` has the rows of `SourceTables.summary`, for the tables that the source gives."""
    wide = summary.pivot(index=["location", "year", "first_age"], columns="sex")
    if {"female", "male"} <= set(summary["sex"].unique()):
        is_pair = wide["life_expectancy"][["female", "male"]].notna().all(axis=1)
        _compare_sexes(wide[is_pair], notes)
    compare_years(summary.sort_values(["location", "sex", "first_age", "year"]), notes)


def _compare_sexes(pairs: pd.DataFrame, notes: Notes) -> None:
    (female, male, both), (women, men, everybody) = (
        pairs[name].reindex(columns=["female", "male", "both"]).to_numpy(float).T
        for name in ("life_expectancy", "deaths")
    )
    names, chance = names_of(pairs.index.to_frame(index=False)), by_chance(women, men)
    judge_sexes(female, male, names, notes, chance)
    beyond = np.maximum(both - np.maximum(female, male), np.minimum(female, male) - both)
    findings = (
        Finding(
            beyond - _BEYOND_THE_SEXES - chance / 4,
            lambda at: (
                f"has a life expectancy of {both[at]:.1f} for both sexes, which is not between "
                f"women's {female[at]:.1f} and men's {male[at]:.1f}. Check the labels of the sexes."
            ),
        ),
        Finding(
            # Offices round small counts, often to a multiple of 3 or 5.
            np.abs(everybody - women - men) - _DEATHS_APART * everybody - 30,
            lambda at: (
                f"has {everybody[at]:,.0f} deaths for both sexes, but women's and men's add up to "
                f"{women[at] + men[at]:,.0f}. Check the labels of the sexes, and for missing rows."
            ),
        ),
    )
    for said in names.sentences(*findings):
        notes.warn("columns_disagree", *said)


def compare_years(tables: pd.DataFrame, notes: Notes) -> None:
    """One warning for the whole source, since a long series of the world holds many wars."""
    before = tables.groupby(["location", "sex", "first_age"])[["year", "life_expectancy", "deaths"]]
    before = before.shift()
    move = (tables["life_expectancy"] - before["life_expectancy"]).abs()
    chance = by_chance(tables["deaths"].to_numpy(), before["deaths"].to_numpy())
    excess = move - (_JUMP + tables["year"] - before["year"] + chance)
    jumps = tables.assign(excess=excess).join(before.add_suffix("_before"))[excess > 0]
    if jumps.empty:
        return
    worst = jumps.sort_values(["excess", *CELL], ascending=False).drop_duplicates("location")
    examples = (
        f"{it.location} ({it.sex}, from {it.life_expectancy_before:.1f} in {it.year_before:.0f} "
        f"to {it.life_expectancy:.1f} in {it.year})"
        for it in worst.head(3).itertuples()
    )
    others = f" It also does in {listed(worst['location'][3:], 60)}." if len(worst) > 3 else ""
    notes.warn(
        "jump_between_years",
        f"Life expectancy jumps between neighbouring years in {counted(len(worst), 'place')}, "
        f"where it usually moves by under a year each year: {listed(examples)}.{others} Wars, "
        "famines and disasters do this; if there was none, check those years' tables.",
        worst["location"].iat[0] if len(worst) == 1 else None,
    )
