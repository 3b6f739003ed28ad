"""Poverty by sex and age, whether it comes from microdata, from a table or from one headcount."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from lifeyears.methods import Array, prevalence, uncertainty
from lifeyears.models.drawn import CERTAIN, SURVEY, Drawn, side_by_side
from lifeyears.models.life_tables.staged import Sampling
from lifeyears.models.rows import as_lists, from_lists, joined, rows_of

SEXES = ("female", "male")
MEASURES = ("weight", "poor", "gap", "severity")


class Domain(NamedTuple):
    """A poverty line, and the subgroup under it. The whole survey has two empty names."""

    poverty_line: str
    dimension: str = ""
    subgroup: str = ""


@dataclass(frozen=True)
class Profile:
    """Weighted totals, each shaped (the full sample, then its replicates) × sexes × bands."""

    sexes: tuple[str, ...]
    bands: Array
    totals: Mapping[str, Array]
    sample_size: Array | None = None
    """The people in each cell. Only microdata have it."""
    sampling_units: int | None = None

    @classmethod
    def flat(cls, headcount: float) -> "Profile":
        totals = {"weight": np.ones((1, 1, 1)), "poor": np.full((1, 1, 1), headcount)}
        return cls(("both",), np.zeros(1), totals)

    @classmethod
    def tabulated(cls, rows: pd.DataFrame, survey: str, sampling: Sampling) -> "Profile":
        """From a table of prevalence that has the same bands for each of its sexes."""
        shares, errors = (
            rows.pivot(index="sex", columns="age_start", values=name)
            for name in ("prevalence", "standard_error")
        )
        poor = shares.to_numpy(float)[None]
        if errors.notna().any(axis=None):
            quantiles = uncertainty.stream(sampling.seed, "survey", survey).random(sampling.draws)
            draws = prevalence.draws_from_errors(poor[0], errors.to_numpy(float), quantiles)
            poor = np.concatenate([poor, draws])
        totals = {"weight": np.ones_like(poor), "poor": poor}
        return cls(tuple(shares.index), shares.columns.to_numpy(float), totals)

    def has(self, sex: str) -> bool:
        return bool(self._total("weight", sex)[0].any())

    def people(self, sex: str) -> Array | None:
        """The people interviewed in each band."""
        return None if self.sample_size is None else self._of_sex(self.sample_size, sex)

    def bands_of(self, sex: str, ages: Array) -> Array:
        """How much each band counts in each interval, bands × intervals."""
        if self.sample_size is None:
            return prevalence.years_shared(ages, self.bands)
        return prevalence.bands_of_intervals(ages, self._total("weight", sex)[0])

    def share(self, sexes: Sequence[str], ages: Array, measure: str = "poor") -> Drawn:
        """Prevalence, or the mean gap or severity, by sex in the intervals that start at `ages`."""
        sources = SURVEY if len(self.totals["weight"]) > 1 else CERTAIN
        shares = []
        for sex in sexes:
            pooled = self.bands_of(sex, ages)
            part, whole = (self._total(name, sex) @ pooled for name in (measure, "weight"))
            shares.append(Drawn(prevalence.replicate_shares(part, whole), sources))
        return side_by_side(shares)

    def headcount(self) -> Drawn:
        return self.share(["both"], self.bands[:1])[0, 0]

    def _total(self, measure: str, sex: str) -> Array:
        return self._of_sex(self.totals[measure], sex)

    def _of_sex(self, values: Array, sex: str) -> Array:
        """A sex's own values, or else all together: for both, or from a table of `both` alone."""
        if sex in self.sexes:
            return values[..., self.sexes.index(sex), :]
        together: Array = values.sum(axis=-2)
        return together


Profiles = Mapping[Domain, Profile]


def replicate_rows(profiles: Profiles) -> pa.Table:
    """`staging.poverty_replicates`."""
    return joined(
        [
            rows_of(
                {"sex": profile.sexes, "age_start": profile.bands},
                **domain._asdict(),
                sample_size=profile.sample_size,
                sampling_units=profile.sampling_units,
                **{name: as_lists(values) for name, values in profile.totals.items()},
            )
            for domain, profile in profiles.items()
        ]
    )


def read_profiles(table: pa.Table) -> Iterator[tuple[Domain, Profile]]:
    """The reverse of `replicate_rows`, from one survey's rows in the order of their key."""
    start = 0
    for key, run in groupby(
        zip(*(table[name].to_pylist() for name in Domain._fields), strict=True)
    ):
        rows = table.slice(start, len(list(run)))
        start += len(rows)
        sexes = tuple(dict.fromkeys(rows["sex"].to_pylist()))
        bands = np.unique(rows["age_start"].to_numpy()).astype(float)
        totals = {
            name: from_lists(rows[name]).reshape(-1, len(sexes), len(bands))
            for name in MEASURES
            if not rows[name].null_count
        }
        people = rows["sample_size"]
        sample_size = None if people.null_count else people.to_numpy().reshape(len(sexes), -1)
        units = rows["sampling_units"][0].as_py()
        yield Domain(*key), Profile(sexes, bands, totals, sample_size, units)
