"""Poverty-free life expectancy of one place: replicate i of a survey meets draw i of mortality."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifeyears.contracts import poverty as contracts
from lifeyears.methods.prevalence import years_shared
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.nearest import Mortality
from lifeyears.models.rows import Piece, as_lists, rows_of
from lifeyears.models.surveys.tally import SEXES, Domain, Profile

FEWEST_UNITS = 10
FEWEST_PEOPLE = 10
MOST_YEARS_IN_THIN_CELLS = 0.1


@dataclass(frozen=True)
class Result:
    """One life table with one profile of poverty. `labels` are the columns that name them."""

    mortality: Mortality
    poverty: Profile
    labels: dict[str, Any]

    @cached_property
    def pfle(self) -> Drawn:
        return self.mortality.free_of(self.poverty)

    @property
    def life_expectancy(self) -> Drawn:
        return self.mortality.life_expectancy

    @cached_property
    def years_in_poverty(self) -> Drawn:
        return self.life_expectancy - self.pfle

    def columns(self, years: Drawn) -> dict[str, Any]:
        return {
            **self.labels,
            **years.summary(),
            "life_expectancy": self.life_expectancy.estimate,
            "life_table_year": self.mortality.year,
        }


def own_results(result: Result) -> Iterator[Piece]:
    """PFLE, the years in poverty, the gaps between the sexes and the adjusted measures."""
    mortality, in_poverty = result.mortality, result.years_in_poverty.bounded("years_in_poverty")
    yield (
        contracts.STAGED_PFLE,
        rows_of(mortality.axes, **result.columns(result.pfle), **in_poverty),
    )
    if mortality.sexes == SEXES:
        for measure in ("pfle", "years_in_poverty", "life_expectancy"):
            years = getattr(result, measure)
            gap = (years[0,] - years[1,]).summary()
            rows = rows_of(
                {"age_start": mortality.table.ages}, **result.labels, **gap, measure=measure
            )
            yield contracts.STAGED_SEX_GAPS, rows
    for weighting in ("gap", "severity"):
        if weighting in result.poverty.totals:
            columns = result.columns(mortality.free_of(result.poverty, weighting))
            yield contracts.STAGED_ADJUSTED, rows_of(mortality.axes, **columns, weighting=weighting)
    if mortality.table.ages[0] == 0:
        yield contracts.PFLE_DRAWS, _draws_at_birth(result)


def counterfactual(own: Result, swapped: Result, scenario: str, lender: str) -> Piece:
    """The scenario at the sexes and ages that it shares with the place's own result."""
    axes, own_part, part = _in_common(own.mortality, swapped.mortality)
    return contracts.STAGED_COUNTERFACTUALS, rows_of(
        axes,
        **own.labels,
        **swapped.pfle[part].summary(),
        **(swapped.pfle[part] - own.pfle[own_part]).bounded("gain"),
        life_expectancy=swapped.life_expectancy.estimate[part],
        scenario=scenario,
        borrowed_from=lender,
    )


def source_difference(result: Result, other: Result) -> Piece:
    axes, part, other_part = _in_common(result.mortality, other.mortality)
    difference = (result.pfle[part] - other.pfle[other_part]).summary()
    rows = rows_of(axes, **result.labels, **difference, other_source=other.labels["source"])
    return contracts.STAGED_SOURCE_DIFFERENCES, rows


def subgroup(
    mortality: Mortality, poverty: Profile, domain: Domain, labels: dict[str, Any]
) -> Iterator[Piece]:
    """A subgroup's PFLE, for the sexes that it has."""
    present = [sex for sex in mortality.sexes if poverty.has(sex)]
    if not present:
        return
    if len(present) < len(mortality.sexes):
        mortality = mortality.of_sex(present[0])
    result, ages = Result(mortality, poverty, labels | domain._asdict()), mortality.table.ages
    people = np.array([poverty.people(sex) for sex in mortality.axes["sex"]])
    older = people[:, ::-1].cumsum(axis=1)[:, ::-1]
    rows = rows_of(
        mortality.axes,
        **result.columns(result.pfle),
        life_table_location=mortality.location,
        sample_size=older[:, poverty.bands.searchsorted(ages, "right") - 1],
        sampling_units=poverty.sampling_units,
        is_unreliable=_is_unreliable(mortality, poverty),
    )
    yield contracts.STAGED_SUBGROUPS, rows


def _is_unreliable(mortality: Mortality, poverty: Profile) -> Any:
    """Too few PSUs, or too many of the years left rest on cells with hardly anybody in them."""
    ages = mortality.table.ages
    spans = years_shared(ages, poverty.bands) > 0
    is_thin = np.array([poverty.people(sex) for sex in mortality.sexes]) @ spans < FEWEST_PEOPLE
    thin_years = mortality.central().years(Drawn(is_thin[None].astype(float))).estimate
    is_patchy = thin_years > MOST_YEARS_IN_THIN_CELLS * mortality.life_expectancy.estimate
    return is_patchy | ((poverty.sampling_units or 0) < FEWEST_UNITS)


def _draws_at_birth(result: Result) -> Any:
    sexes, headcount = result.mortality.axes["sex"], None
    if result.poverty.sample_size is not None:
        headcount = as_lists(result.poverty.headcount().values[:, None].repeat(len(sexes), axis=1))
    return rows_of(
        {"sex": sexes},
        **result.labels,
        uncertainty=result.pfle.label,
        pfle=as_lists(result.pfle.values[..., 0]),
        life_expectancy=as_lists(result.life_expectancy.values[..., 0]),
        headcount=headcount,
    )


def _in_common(first: Mortality, second: Mortality) -> tuple[dict[str, Any], Any, Any]:
    """The sexes and ages that two tables share, and where they are in each."""
    shared = {
        name: np.intersect1d(labels, second.axes[name], return_indices=True)
        for name, labels in first.axes.items()
    }
    labels, in_first, in_second = zip(*shared.values(), strict=True)
    return dict(zip(shared, labels, strict=True)), np.ix_(*in_first), np.ix_(*in_second)
