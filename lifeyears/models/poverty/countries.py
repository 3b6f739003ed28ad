"""PFLE at birth across countries: averages, ranks and comparisons, each draw by draw."""

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from lifeyears.contracts import poverty as contracts
from lifeyears.methods import Array, Mask
from lifeyears.methods.ranks import correlation, rank
from lifeyears.models.drawn import MORTALITY, SOURCES, SURVEY, Drawn, Replicates
from lifeyears.models.indicators import doubt_populations, fewest_people
from lifeyears.models.poverty.places import FAR_YEARS
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import counted, listed
from lifeyears.project.poverty import Pfle

_FEWEST_TO_CORRELATE = 3
_OWN_INDICATORS = ("life_expectancy", "survey_headcount")


class Countries:
    """The countries that share a source, a line and a sex, with pfle_countries.sql's columns."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns["location"])

    def __getitem__(self, chosen: Mask) -> "Countries":
        return Countries({name: values[chosen] for name, values in self.columns.items()})

    def having(self, column: str) -> "Countries":
        return self[pd.notna(self.columns[column])]

    @cached_property
    def pfle(self) -> Drawn:
        return self.drawn("pfle", SURVEY | MORTALITY)

    def drawn(self, column: str, sources: frozenset[str]) -> Drawn:
        """A column of draws, which only `sources` can move, as draws × countries."""
        names = ["location", "survey", column, "uncertainty", "replicates"]
        rows, parts = zip(*(self.columns[name] for name in names), strict=True), {}
        for place, survey, values, label, replicated in rows:
            is_exact = column == "pfle" and isinstance(replicated, np.ndarray)
            replicates = Replicates(survey, replicated) if is_exact else None
            parts[place] = Drawn(values, {}, SOURCES[label] & sources, replicates)
        return Drawn.side_by_side("location", parts)


def analyse(block: Pfle, welfare: Mapping[str, str | None], work: Work) -> Iterator[Piece]:
    """`welfare` says what each survey's welfare measures, if its block does."""
    _note_mixed_welfare(welfare, work.notes)
    if any(part.table == contracts.PFLE_SUBGROUPS.name for part in work.parts):
        _note_shared_tables(work.query("staging/pfle_shared_tables"), work.notes)
    results = work.query("staging/pfle_countries", year=block.year)
    _note_choices(results, work.notes)
    names = [*(each.indicator for each in block.compare_with or ()), block.population]
    columns = {
        f"indicators.{name}": _indicator(results, name, work)
        for name in dict.fromkeys(filter(None, names))
    }
    if block.population:
        _judge_weights(
            block.population, results, columns[f"indicators.{block.population}"], work.notes
        )
    key = ["source", "poverty_line", "is_approximate", "sex"]
    for (source, line, _, sex), rows in results.assign(**columns).groupby(key):
        basis = " and ".join(sorted(set(rows["basis"])))
        labels = {"source": source, "poverty_line": line, "basis": basis, "sex": sex}
        countries = Countries({name: values.to_numpy() for name, values in rows.items()})
        yield from _averages(countries, block.population, labels)
        yield _ranks(countries, labels)
        _note_years(rows, str(line), work.notes)
        for name, sample, values, sign in _comparators(countries, block):
            yield from _comparison(sample, values, sign, {**labels, "indicator": name})


def _averages(
    countries: Countries, population: str | None, labels: dict[str, Any]
) -> Iterator[Piece]:
    weightings = {"unweighted": np.ones(len(countries))}
    if population:
        weightings["population"] = countries.columns[f"indicators.{population}"]
    groups = {**countries.columns, "all": np.full(len(countries), "all", object)}
    for dimension in ("all", "region", "income_group"):
        for group in filter(pd.notna, pd.unique(groups[dimension])):
            for weighting, weight in weightings.items():
                chosen = (groups[dimension] == group) & (weight > 0)
                if not chosen.any():
                    continue
                members, share = countries[chosen], weight[chosen] / weight[chosen].sum()
                pfle, life = (
                    each.apply(partial(np.dot, b=share), {})
                    for each in (members.pfle, members.drawn("life_expectancy", MORTALITY))
                )
                means = {"pfle": pfle, "life_expectancy": life, "years_in_poverty": life - pfle}
                named = {"dimension": dimension, "country_group": group, "weighting": weighting}
                for measure, mean in means.items():
                    columns = {**labels, **named, "measure": measure, "countries": chosen.sum()}
                    yield mean.within(life).rows(contracts.PFLE_AVERAGES, **columns)


def _ranks(countries: Countries, labels: dict[str, Any]) -> Piece:
    return countries.pfle.apply(rank).rows(
        contracts.PFLE_RANKS,
        **labels,
        survey=countries.columns["survey"].tolist(),
        year=countries.columns["year"].tolist(),
        countries=len(countries),
        pfle=countries.pfle,
    )


def _comparators(countries: Countries, block: Pfle) -> Iterator[tuple[str, Countries, Drawn, int]]:
    """Each one's name, the countries that have it, its values, and −1 if the lowest is best."""
    yield "life_expectancy", countries, countries.drawn("life_expectancy", MORTALITY), 1
    if counted_ones := countries.having("headcount"):
        yield "survey_headcount", counted_ones, counted_ones.drawn("headcount", SURVEY), -1
    for name, each in {each.indicator: each for each in block.compare_with or ()}.items():
        column = f"indicators.{name}"
        if sample := countries.having(column):
            values = Drawn.of(sample.columns[column], sample.pfle.axes)
            sign = -1 if each.best == "lowest" else 1
            yield column if name in _OWN_INDICATORS else name, sample, values, sign


def _comparison(
    countries: Countries, indicator: Drawn, sign: int, labels: dict[str, Any]
) -> Iterator[Piece]:
    pfle, labels = countries.pfle, {**labels, "countries": len(countries)}
    pfle_rank, indicator_rank = pfle.apply(rank), (indicator * sign).apply(rank)
    difference = indicator_rank - pfle_rank
    yield difference.rows(
        contracts.PFLE_RANK_DIFFERENCES,
        **labels,
        pfle=pfle,
        indicator_value=indicator,
        pfle_rank=pfle_rank,
        indicator_rank=indicator_rank,
    )
    if len(countries) >= _FEWEST_TO_CORRELATE:
        pearson = correlation(pfle.values, indicator.values)
        spearman = sign * correlation(pfle_rank.values, indicator_rank.values)
        methods = {"method": ["pearson", "spearman"]}
        both = Drawn(np.stack([pearson, spearman], axis=1), methods, difference.sources)
        yield both.rows(contracts.PFLE_CORRELATIONS, **labels)


def _indicator(results: pd.DataFrame, name: str, work: Work) -> Array:
    """An indicator's value for each row of the results."""
    wanted, notes = results[["location", "year", "sex"]], work.notes
    values = work.among("indicator", [name]).query("staging/pfle_indicators", {"results": wanted})
    found = wanted.merge(values, "left")
    if lacking := sorted(set(found["location"][found["value"].isna()])):
        notes.warn(
            "indicator_lacking",
            f"indicators.{name} lacks a value for {listed(lacking, 30)}, left out of the averages "
            "that it weights and of comparisons with it.",
            only_if=not found["value"].notna().any(),
        )
    if len(moved := found[found["years_away"] > 0]):
        notes.add(
            f"indicators.{name} was taken from the nearest year for "
            f"{counted(moved['location'].nunique(), 'place')}, at most "
            f"{counted(int(moved['years_away'].max()), 'year')} from the survey's or headcount's."
        )
    return found["value"].to_numpy(float)


def _judge_weights(name: str, results: pd.DataFrame, values: Array, notes: Notes) -> None:
    """Populations that are all in thousands weight the averages as well as any."""
    people = pd.Series(values, results["location"])
    fewest = fewest_people(people.index, results["year"].to_numpy(float))
    is_in_people = (people >= fewest)[fewest > 0].any()
    doubt_populations(name, people, np.maximum(fewest * is_in_people, 1e-9), notes)


def _note_mixed_welfare(kinds: Mapping[str, str | None], notes: Notes) -> None:
    income, consumption = (
        sorted(survey for survey, each in kinds.items() if each == kind)
        for kind in ("income", "consumption")
    )
    if income and consumption:
        notes.add(
            f"Welfare is income in {listed(income)}, and consumption in {listed(consumption)}. "
            "Averages and ranks mix the two."
        )


def _note_shared_tables(shared: pd.DataFrame, notes: Notes) -> None:
    for location, users in shared.to_numpy():
        notes.warn(
            "shared_life_table",
            f"Subgroups in {listed(users)} all took this life table. If it is one country's, label "
            f'it as in "{users[0]} / {location}".',
            location,
        )


def _note_years(rows: pd.DataFrame, line: str, notes: Notes) -> None:
    latest = rows["year"].max()
    if len(old := rows[rows["year"] < latest - FAR_YEARS].sort_values(["year", "location"])):
        places = [f"{place} ({year})" for place, year in old[["location", "year"]].to_numpy()]
        notes.warn(
            "distant_year",
            f'The ranks and averages under the line "{line}" mix poverty from {old["year"].min()} '
            f"to {latest}. Over {FAR_YEARS} years older than the latest: {listed(places)}.",
        )


def _note_choices(results: pd.DataFrame, notes: Notes) -> None:
    for location, survey in results[results["surveys"] > 1][["location", "survey"]].to_numpy():
        notes.add(
            f"Of its several surveys, surveys.{survey} stands for it in averages and ranks.",
            location,
        )
    for dimension in ("region", "income_group"):
        if lacking := sorted(set(results["location"][results[dimension].isna()])):
            notes.add(
                f"No source gives the {dimension.replace('_', ' ')} of {listed(lacking, 30)}, left "
                "out of those averages. The World Bank's country metadata has it."
            )
