"""An interval for life expectancy itself, from the draws that every analysis uses."""

from collections.abc import Iterator

import pandas as pd

from lifeyears.contracts.sources import EXPECTANCY_INTERVALS
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.life_tables.staged import staged_table
from lifeyears.models.rows import Piece, rows_of
from lifeyears.models.work import Work
from lifeyears.notes import Notes


def analyse(sampling: Sampling, work: Work) -> Iterator[Piece]:
    rows, drawn_count = work.query("staging/uncertain_tables"), 0
    for (location, year), own in rows.groupby(["location", "year"]):
        for sex, expectancy in _expectancies(own, sampling, work.notes):
            interval, drawn_count = expectancy.summary(), drawn_count + 1
            yield (
                EXPECTANCY_INTERVALS,
                rows_of(
                    expectancy.axes,
                    location=location,
                    year=year,
                    sex=sex,
                    life_expectancy_lower=interval["lower"],
                    life_expectancy_upper=interval["upper"],
                ),
            )
    if not drawn_count:
        work.notes.warn(
            "key_without_effect",
            "`intervals` needs draws, `lower` and `upper`, or counts of deaths, and these tables "
            "have none. Their life expectancy has no interval.",
        )


def _expectancies(
    rows: pd.DataFrame, sampling: Sampling, notes: Notes
) -> Iterator[tuple[str, Drawn]]:
    """Those of one place and year that have draws."""
    tables = {sex: staged_table(own, sampling, notes) for sex, own in rows.groupby("sex")}
    drawn = {sex: each for sex, each in tables.items() if each.sources}
    yield from ((sex, each.life_expectancy) for sex, each in drawn.items())
    if drawn.keys() == set(SEXES) and rows["is_pooled"].any():
        sexes = Mortality.stacked({"sex": SEXES}, [drawn[sex] for sex in SEXES])
        yield "both", sexes.life_expectancy.at(sex="both")
