"""HALE's analyses, strata and measures, in a reader's words."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from lifeyears.report.figures import BOUNDS, Field
from lifeyears.spelling import ALL, JOINER, sex_of, year_of

GROUP = Field("subgroup", "Group")
SHARE = Field("population_share", "Share of people", ".1%")
HALE = Field("estimate", "HALE (years)", ".1f", BOUNDS)

_YEARS, _RATIO = "years", "ratio"
_DIFFERENCES = {
    f"mean_difference_from_{level}_{weighting}": (
        f"Mean difference from the {level}, {weighting}",
        _YEARS,
    )
    for level in ("mean", "best", "reference")
    for weighting in ("weighted", "unweighted")
}
_MEASURES = {
    "mean": ("Mean", _YEARS),
    "absolute_gap": ("Gap between the highest and the lowest", _YEARS),
    "relative_gap": ("Gap as a share of the lowest", _RATIO),
    "sii": ("Slope index, by disadvantage", _YEARS),
    "rii_mean": ("Relative index, by disadvantage: slope over mean", _RATIO),
    "rii_ratio": ("Relative index, by disadvantage: top over bottom", _RATIO),
    "sii_by_health": ("Slope index, by health", _YEARS),
    "rii_by_health": ("Relative index, by health", _RATIO),
    "gini": ("Gini coefficient", _RATIO),
    "concentration": ("Concentration index", _RATIO),
    "absolute_concentration": ("Absolute concentration index", _YEARS),
    "difference": ("Difference between the two ends", _YEARS),
    "ratio": ("Ratio of the two ends", _RATIO),
    "between_group_variance": ("Between-group variance", "years²"),
    "between_group_standard_deviation": ("Between-group standard deviation", _YEARS),
    "coefficient_of_variation": ("Coefficient of variation", _RATIO),
    **_DIFFERENCES,
    "index_of_disparity_weighted": ("Index of disparity, weighted", _RATIO),
    "index_of_disparity_unweighted": ("Index of disparity, unweighted", _RATIO),
    "theil": ("Theil index", _RATIO),
    "mean_log_deviation": ("Mean log deviation", _RATIO),
    "attributable_risk": ("Population attributable risk", _YEARS),
    "attributable_fraction": ("Population attributable fraction", _RATIO),
    "atkinson_ede": ("Atkinson equivalent (EDE)", _YEARS),
    "atkinson_index": ("Atkinson index", _RATIO),
    "kolm_ede": ("Kolm equivalent (EDE)", _YEARS),
    "kolm_index": ("Kolm index", _YEARS),
}
MEASURE_NAMES = pd.DataFrame(
    [(position, key, *words) for position, (key, words) in enumerate(_MEASURES.items())],
    columns=["position", "measure", "name", "unit"],
)


@dataclass(frozen=True)
class Expectancy:
    """What a `[hale]` block works out. The marts call it HALE, whatever it is."""

    name: str
    years: str
    meaning: str
    discount: str = ""
    """The rate, as a phrase."""

    @property
    def in_full(self) -> str:
        """The name with no abbreviation, to start a sentence."""
        return self.name.replace("HALE", "health-adjusted life expectancy").capitalize()

    @classmethod
    def of(cls, block: dict[str, Any], weights: dict[str, Any]) -> "Expectancy":
        """`weights` are the project's `[hrql]` blocks."""
        columns = weights.get(block.get("hrql", ""), block).get("columns", {})
        if "prevalence" in columns:
            kind = _DISABILITY_FREE
        else:
            kind = _HEALTH_ADJUSTED if "hrql" in columns or "hrql" in block else LIFE
        if rate := float(block.get("discount_rate", 0)):
            discount = f"discounted at {100 * rate:g}%"
            return cls(
                f"discounted {kind.name}", f"{kind.years} ({discount})", kind.meaning, discount
            )
        return kind


_HEALTH_ADJUSTED = Expectancy(
    "HALE",
    "health-adjusted years",
    "Health-adjusted life expectancy (HALE) counts each year of life by its quality: a year in "
    "full health as 1, a year in poor health as less.",
)
_DISABILITY_FREE = Expectancy(
    "disability-free life expectancy",
    "disability-free years",
    "Disability-free life expectancy counts only the years of life that are free of ill health.",
)
LIFE = Expectancy(
    "life expectancy",
    "years of life",
    "Life expectancy is the years that people would live if death rates stayed as they are. With "
    "no measure of health given, every year counts in full.",
)


def areas(strata: pd.DataFrame) -> pd.DataFrame:
    """What tells each stratum apart besides its year and sex, which have their own pickers."""
    area = pd.Series(map(_area, strata["stratum"], strata["year"], strata["sex"]), dtype="string")
    is_clash = strata.assign(area=area).duplicated(["analysis", "area", "year", "sex"])
    area = area.mask(is_clash.groupby(strata["analysis"]).transform("any"), strata["stratum"])
    return strata[["analysis", "stratum"]].assign(area=area)


def _area(stratum: str, year: int, sex: str) -> str:
    labels = stratum.split(JOINER)
    for read, value in ((year_of, year), (sex_of, sex)):
        if pd.notna(value) and (found := [label for label in labels if read(label) == value]):
            labels.remove(found[0])
    return JOINER.join(labels) or ALL
