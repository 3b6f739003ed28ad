"""An interval for life expectancy itself, from the draws that every analysis uses."""

from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np

from lifeyears.contracts.sources import EXPECTANCY_INTERVALS
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.life_tables.staged import TableRows, staged_table, tables_by
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes

_TABLE = ["location", "year", "sex"]


def analyse(sampling: Sampling, work: Work) -> Iterator[Piece]:
    rows = work.query("staging/uncertain_tables")
    lower, upper = np.full((2, len(rows)), np.nan)
    tables = tables_by(rows.assign(position=np.arange(len(rows))), _TABLE)
    for _, of_place in groupby(tables, key=lambda table: table[0][:-1]):
        by_sex = {sex: own for (*_, sex), own in of_place}
        for sex, expectancy in _expectancies(by_sex, sampling, work.notes):
            interval, positions = expectancy.summary(), by_sex[sex]["position"]
            lower[positions], upper[positions] = interval["lower"], interval["upper"]
    if (is_drawn := ~np.isnan(lower)).any():
        bounds = {"life_expectancy_lower": lower, "life_expectancy_upper": upper}
        yield EXPECTANCY_INTERVALS, rows[[*_TABLE, "age_start"]].assign(**bounds)[is_drawn]
    else:
        work.notes.warn(
            "key_without_effect",
            "`intervals` needs draws, `lower` and `upper`, or counts of deaths, and these tables "
            "have none. Their life expectancy has no interval.",
        )


def _expectancies(
    by_sex: Mapping[str, TableRows], sampling: Sampling, notes: Notes
) -> Iterator[tuple[str, Drawn]]:
    """Those of one place and year that have draws."""
    tables = {sex: staged_table(own, sampling, notes) for sex, own in by_sex.items()}
    drawn = {sex: each for sex, each in tables.items() if each.sources}
    yield from ((sex, each.life_expectancy) for sex, each in drawn.items())
    if drawn.keys() == set(SEXES) and "both" in by_sex and by_sex["both"]["is_pooled"].any():
        sexes = Mortality.stacked({"sex": SEXES}, [drawn[sex] for sex in SEXES])
        yield "both", sexes.life_expectancy.at(sex="both")
