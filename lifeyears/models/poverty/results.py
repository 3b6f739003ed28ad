"""Poverty-free life expectancy of one place: replicate i of a survey meets draw i of mortality."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifeyears.contracts import poverty as contracts
from lifeyears.methods.prevalence import years_shared
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.mortality import SEXES, Mortality
from lifeyears.models.poverty.health_states import INDEPENDENT
from lifeyears.models.rows import Piece, as_lists, rows_of
from lifeyears.models.surveys.age_profile import sullivan
from lifeyears.models.surveys.tally import Domain, Tally

FEWEST_UNITS = 10
FEWEST_PEOPLE = 10
MOST_YEARS_IN_THIN_CELLS = 0.1


@dataclass(frozen=True)
class Result:
    """One life table with one tally of poverty. `labels` are the columns that name them."""

    mortality: Mortality
    poverty: Tally
    labels: dict[str, Any]

    def free_of(self, measure: str) -> Drawn:
        """Poverty-free life expectancy, or with `gap` or `severity` its adjusted forms."""
        years = sullivan(self.mortality, self.poverty.profile(measure).complement())
        return years.within(self.life_expectancy)

    @cached_property
    def pfle(self) -> Drawn:
        return self.free_of("poor")

    @property
    def life_expectancy(self) -> Drawn:
        return self.mortality.life_expectancy

    @property
    def columns(self) -> dict[str, Any]:
        return {**self.labels, "life_expectancy": self.life_expectancy}


def own_results(result: Result) -> Iterator[Piece]:
    """PFLE, the years in poverty, the gaps between the sexes and the adjusted measures."""
    mortality, pfle, life = result.mortality, result.pfle, result.life_expectancy
    measures = {"pfle": pfle, "years_in_poverty": life - pfle, "life_expectancy": life}
    yield pfle.rows(
        contracts.PFLE,
        **result.columns,
        years_in_poverty=measures["years_in_poverty"].within(life),
        life_table_year=mortality.year,
    )
    for measure, years in measures.items() if mortality.sexes == SEXES else ():
        gap = years.at(sex="female") - years.at(sex="male")
        yield gap.rows(contracts.PFLE_SEX_GAPS, **result.labels, measure=measure)
    for weighting in ("gap", "severity"):
        if weighting in result.poverty.measures:
            years = result.free_of(weighting)
            yield years.rows(contracts.PFLE_ADJUSTED, **result.columns, weighting=weighting)
    if mortality.ages[0] == 0:
        yield _draws_at_birth(result)


def health_states(result: Result, states: Tally) -> Iterator[Piece]:
    """The years in each state of poverty and health, for the sexes that have answers on health."""
    if not (mortality := _for_sexes_of(states, result.mortality)):
        return
    if "both" in mortality.sexes and not all(map(states.has, SEXES)):
        return
    life = mortality.life_expectancy
    for state, independent in zip(contracts.STATES, INDEPENDENT, strict=True):
        years, expected = (sullivan(mortality, states.profile(it)) for it in (state, independent))
        yield years.within(life).rows(
            contracts.PFLE_HEALTH,
            **{name: label for name, label in result.labels.items() if name != "basis"},
            state=state,
            life_expectancy=life,
            if_independent=expected,
            excess=years - expected,
            pfle=result.pfle,
        )


def counterfactual(own: Result, swapped: Result, scenario: str, lender: str) -> Piece:
    """The scenario at the sexes and ages that it shares with the place's own result."""
    gain = swapped.pfle - own.pfle
    return gain.rows(
        contracts.PFLE_COUNTERFACTUALS,
        **swapped.columns,
        estimate=swapped.pfle,
        gain=gain,
        scenario=scenario,
        borrowed_from=lender,
    )


def source_difference(result: Result, other: Result) -> Piece:
    return (result.pfle - other.pfle).rows(
        contracts.PFLE_SOURCE_DIFFERENCES, **result.labels, other_source=other.labels["source"]
    )


def subgroup(
    tables: Mortality, poverty: Tally, domain: Domain, labels: dict[str, Any]
) -> Iterator[Piece]:
    """A subgroup's PFLE, for the sexes that it has."""
    if not (mortality := _for_sexes_of(poverty, tables)):
        return
    result = Result(mortality, poverty, labels)
    people = np.array([poverty.people(sex) for sex in result.pfle.axes["sex"]])
    older = people[:, ::-1].cumsum(axis=1)[:, ::-1]
    yield result.pfle.rows(
        contracts.PFLE_SUBGROUPS,
        **result.columns,
        poverty_line=domain.question,
        dimension=domain.dimension,
        subgroup=domain.subgroup,
        life_table_location=mortality.location,
        life_table_year=mortality.year,
        sample_size=older[:, poverty.bands.searchsorted(mortality.ages, "right") - 1],
        sampling_units=poverty.sampling_units,
        is_unreliable=_is_unreliable(mortality, poverty) | poverty.is_withheld,
    )


def _for_sexes_of(tally: Tally, mortality: Mortality) -> Mortality | None:
    present = [sex for sex in mortality.sexes if tally.has(sex)]
    if len(present) == len(mortality.sexes):
        return mortality
    return mortality.of_sex(present[0]) if present else None


def _is_unreliable(mortality: Mortality, poverty: Tally) -> Any:
    """Too few PSUs, or too many of the years left rest on cells with hardly anybody in them."""
    spans = years_shared(mortality.ages, poverty.bands) > 0
    is_thin = np.array([poverty.people(sex) for sex in mortality.sexes]) @ spans < FEWEST_PEOPLE
    thin_years = mortality.central().years(Drawn.of(is_thin.astype(float), mortality.axes))
    is_patchy = thin_years.estimate > MOST_YEARS_IN_THIN_CELLS * mortality.life_expectancy.estimate
    return is_patchy | ((poverty.sampling_units or 0) < FEWEST_UNITS)


def _draws_at_birth(result: Result) -> Piece:
    pfle, headcount = result.pfle.at(age_start=0), None
    if result.poverty.sample_size is not None:
        shares = result.poverty.overall("poor").on(pfle.axes)
        headcount = as_lists(shares.repeat(len(pfle.axes["sex"]), axis=1))
    return contracts.PFLE_DRAWS, rows_of(
        pfle.axes,
        **result.labels,
        uncertainty=pfle.label,
        pfle=as_lists(pfle.values),
        life_expectancy=as_lists(result.life_expectancy.at(age_start=0).values),
        headcount=headcount,
        replicates=as_lists(pfle.replicates.values) if pfle.replicates else None,
    )
