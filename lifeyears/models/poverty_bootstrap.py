"""A survey's bootstrap replicates, and the poverty rates that they give."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from lifeyears.methods import Array, bootstrap, prevalence, uncertainty
from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.models.mortality_draws import Sampling
from lifeyears.models.stacks import long_table
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed

SEXES = ("female", "male")


@dataclass(frozen=True)
class Totals:
    """One line's weighted totals in each age band. Draws are replicates × bands."""

    weight: Array
    poor: Array
    sample_size: Array
    weight_draws: Array | None
    poor_draws: Array | None

    @classmethod
    def of(cls, rows: pd.DataFrame, sex: str) -> "Totals":
        """From one line's rows of `staging.poverty_replicates`, in order of sex and age."""
        rows = rows if sex == "both" else rows[rows["sex"] == sex]

        def total(name: str) -> Array:
            values = np.stack(rows[name].tolist(), axis=-1)
            return values.reshape(*values.shape[:-1], -1, len(AGE_BANDS)).sum(axis=-2)

        is_drawn = rows["poor_draws"].notna().all()
        weight, poor = (
            total(name) if is_drawn else None for name in ("weight_draws", "poor_draws")
        )
        return cls(total("weight"), total("poor"), total("sample_size"), weight, poor)

    def prevalence(self, ages: Array) -> tuple[Array, Array | None]:
        """The share who are poor in the intervals that start at `ages`, and its replicates."""
        pooled = prevalence.bands_of_intervals(ages, self.weight)
        estimate = (self.poor @ pooled) / (self.weight @ pooled)
        if self.poor_draws is None or self.weight_draws is None:
            return estimate, None
        poor, weight = self.poor_draws @ pooled, self.weight_draws @ pooled
        return estimate, prevalence.replicate_shares(poor, weight, estimate)


def replicate(cells: pd.DataFrame, survey: str, sampling: Sampling, notes: Notes) -> pd.DataFrame:
    """`staging.poverty_replicates`, from one survey's `staging.survey_cells`."""
    stratum = cells.groupby("psu")["stratum"].first().to_numpy()
    cells = cells.dropna(subset="poverty_line")
    axes = {
        "poverty_line": sorted(cells["poverty_line"].unique()),
        "sex": SEXES,
        "age_start": AGE_BANDS,
    }
    rows = long_table(axes, survey=survey)
    cell = pd.MultiIndex.from_frame(rows[list(axes)]).get_indexer(
        pd.MultiIndex.from_frame(cells[list(axes)])
    )
    for name in ("weight", "poor", "sample_size"):
        rows[name] = np.bincount(cell, cells[name], len(rows))

    if len(stratum) < 2:
        notes.warn("The survey has one sampling unit, so its sampling error is unknown.")
        return rows.assign(weight_draws=None, poor_draws=None)
    stratum, lonely = bootstrap.merge_lonely_strata(stratum)
    if lonely:
        fate = "were pooled" if lonely > 1 else "joined the smallest other stratum"
        notes.add(f"{counted(lonely, 'stratum', 'strata')} with a single PSU {fate}.")
    totals = sparse.hstack(
        [
            sparse.csr_array((cells[name], (cells["psu"], cell)), shape=(len(stratum), len(rows)))
            for name in ("weight", "poor")
        ],
        format="csr",
    )
    random = uncertainty.stream(sampling.seed, "survey", survey)
    weight, poor = np.split(
        bootstrap.replicate_totals(totals, stratum, sampling.draws, random).T, 2
    )
    return rows.assign(weight_draws=list(weight), poor_draws=list(poor))


def poverty_rates(replicates: pd.DataFrame, notes: Notes) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`staging.poverty_headcount` and `staging.poverty_prevalence`."""
    headcounts, by_age = [], []
    for (survey, line), rows in replicates.groupby(["survey", "poverty_line"]):
        labels = {"survey": survey, "poverty_line": line}
        for sex in (*SEXES, "both"):
            totals = Totals.of(rows, sex)
            if not totals.weight.any():
                raise InputError(f"nobody with a weight is {sex}. Check `sex` and `where`.")
            if (empty := AGE_BANDS[totals.weight == 0]).size and sex != "both":
                notes.add(
                    f"Nobody {sex} is in the bands from age {listed(map(int, empty), None)}, so "
                    "each takes the prevalence of the nearest younger band (or else older)."
                )
            by_age.append(
                _rates(totals, AGE_BANDS, sample_size=totals.sample_size, sex=sex, **labels)
            )
        headcounts.append(
            _rates(totals, AGE_BANDS[:1], sample_size=totals.sample_size.sum(), **labels)
        )
    if not headcounts:
        return pd.DataFrame(), pd.DataFrame()
    return pd.concat(headcounts), pd.concat(by_age)


def _rates(totals: Totals, ages: Array, **columns: object) -> pd.DataFrame:
    estimate, draws = totals.prevalence(ages)
    interval = {} if draws is None else uncertainty.interval(draws)
    return long_table({"age_start": ages}, estimate=estimate, **interval, **columns)
