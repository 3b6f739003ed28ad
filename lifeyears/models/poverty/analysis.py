"""A `[pfle]` block, place by place: which life table meets which tally of poverty."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any

from lifeyears.contracts.poverty import PFLE
from lifeyears.contracts.sources import STAGED_LOCATIONS
from lifeyears.models.drawn import Sampling
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.life_tables.nearest import NearestTables
from lifeyears.models.poverty.health_states import states_domain
from lifeyears.models.poverty.places import (
    FAR_YEARS,
    Gazetteer,
    Place,
    headcount_places,
    survey_places,
)
from lifeyears.models.poverty.results import (
    Result,
    counterfactual,
    health_states,
    own_results,
    source_difference,
    subgroup,
)
from lifeyears.models.rows import Piece
from lifeyears.models.surveys.tally import Domain, Tallies, Tally, stored_tallies
from lifeyears.models.work import Work
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.poverty import Pfle
from lifeyears.project.survey import Survey

# Life tables are fetched for a few places at a time, so that memory does not grow.
_PLACES_AT_ONCE = 24
_LATEST = 9999


def analyse(
    block: Pfle, surveys: dict[str, Survey], sampling: Sampling, work: Work
) -> Iterator[Piece]:
    """PFLE for the block's chosen `surveys`, and for the countries of its `headcounts`."""
    places = list(survey_places(surveys))
    for line, indicator in block.headcounts.items():
        places += headcount_places(indicator, line, block.year, work)
    return _Analysis(block, sampling, work).run(places)


class _Analysis:
    def __init__(self, block: Pfle, sampling: Sampling, work: Work) -> None:
        self.block, self.sampling, self.notes = block, sampling, work.notes
        self.work = work.among("source", block.life_tables)
        self.gazetteer = Gazetteer(work.read(STAGED_LOCATIONS))
        swap = block.counterfactuals
        lent = stored_tallies(self.work, swap.poverty_of, sampling) if swap.poverty_of else ()
        self.lent_poverty = {key: it[key] for it in lent for key in it if not key.dimension}
        self._without_table: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._far_from_table: dict[Place, dict[str, int]] = defaultdict(dict)

    def run(self, places: list[Place]) -> Iterator[Piece]:
        places, problems = sorted(places, key=lambda each: each.location), Problems()
        lent_tables = self._lent_tables(places)
        for start in range(0, len(places), _PLACES_AT_ONCE):
            batch = places[start : start + _PLACES_AT_ONCE]
            tables = self._fetch((each.location, self._year(each)) for each in batch)
            for place in batch:
                with problems.gather():
                    yield from self._place(place, tables, lent_tables)
        problems.raise_any()
        self._note_tables(places)
        self._note_years()

    def _place(
        self, place: Place, tables: NearestTables, lent_tables: NearestTables | None
    ) -> Iterator[Piece]:
        by_source = self._own_tables(place, tables)
        if not by_source:
            return
        tallies: dict[Domain, Tally] = {}
        for batch in self._poverty(place):
            tallies |= {domain: each for domain, each in batch.items() if not domain.dimension}
            yield from self._subgroups(place, batch, by_source)
        results: dict[str, list[Result]] = defaultdict(list)
        for source, mortality in by_source.items():
            for domain, poverty in tallies.items():
                if domain == Domain(domain.question):
                    labels = _labels(place, source, mortality) | {"poverty_line": domain.question}
                    result = Result(mortality, poverty, labels)
                    results[domain.question].append(result)
                    yield from own_results(result)
                    if states := tallies.get(states_domain(domain.question)):
                        yield from health_states(result, states)
                    if keep := self.work.keep_draws:
                        keep(
                            PFLE,
                            result.pfle.at(age_start=mortality.ages[0]),
                            {**labels, "age_start": mortality.ages[0]},
                        )
                    yield from self._counterfactuals(place, result, lent_tables)
        for of_line in results.values():
            yield from (source_difference(b, a) for a, b in combinations(of_line, 2))

    def _poverty(self, place: Place) -> Iterator[Tallies]:
        if place.headcount is not None:
            yield {Domain(place.line): Tally.flat("poor", place.headcount)}
            return
        for batch in stored_tallies(self.work, place.survey, self.sampling):
            yield {key: each for key, each in batch.items() if key.question in self.block.lines}

    def _own_tables(self, place: Place, tables: NearestTables) -> dict[str, Mortality]:
        found = {}
        for source in self.block.life_tables:
            if mortality := self._nearest(tables, source, place.location, place):
                found[source] = mortality
                if place.year and abs(place.year - mortality.year) > FAR_YEARS:
                    self._far_from_table[place][source] = mortality.year
            elif not place.has_survey:
                self._without_table[place.survey, source].append(place.location)
            else:
                self.notes.warn(
                    "no_life_table",
                    f"{source} has no life table for surveys.{place.survey}.",
                    place.location,
                )
        if not found and place.has_survey:
            raise InputError(
                f"no source in `life_tables` has a table for {place.location}, the location of "
                f"surveys.{place.survey}. Correct it, or leave the survey out with `surveys`."
            )
        return found

    def _lent_tables(self, places: list[Place]) -> NearestTables | None:
        if not (lender := self._lender):
            return None
        tables = self._fetch((lender, self._year(each)) for each in places)
        if tables.rows.empty:
            raise InputError(
                f"no source in `life_tables` has a table for {lender}, which `mortality_of` names."
            )
        for source in sorted(set(self.block.life_tables) - set(tables.rows["source"])):
            self.notes.warn(
                "no_life_table", f"{source} has no life table to lend to `mortality_of`.", lender
            )
        return tables

    @property
    def _lender(self) -> str:
        label = self.block.counterfactuals.mortality_of
        return self.gazetteer.location(label) if label else ""

    def _counterfactuals(
        self, place: Place, own: Result, lent_tables: NearestTables | None
    ) -> Iterator[Piece]:
        source, line = own.labels["source"], own.labels["poverty_line"]
        if lent_tables and (lent := self._nearest(lent_tables, source, self._lender, place)):
            swapped = Result(lent, own.poverty, own.labels)
            yield counterfactual(own, swapped, "mortality_of", self._lender)
        if survey := self.block.counterfactuals.poverty_of:
            if poverty := self.lent_poverty.get(Domain(line)):
                swapped = Result(own.mortality, poverty, own.labels)
                yield counterfactual(own, swapped, "poverty_of", survey)
            else:
                self.notes.add(f'surveys.{survey} has no line "{line}" to lend to `poverty_of`.')

    def _subgroups(
        self, place: Place, tallies: Tallies, national: dict[str, Mortality]
    ) -> Iterator[Piece]:
        candidates = {
            domain: self.gazetteer.of_subgroup(place.location, domain.subgroup)
            for domain in tallies
            if domain.dimension
        }
        wanted = [(each, self._year(place)) for found in candidates.values() for each in found]
        tables = self._fetch(wanted) if wanted else None
        for source, fallback in national.items():
            for domain, locations in candidates.items():
                found = (self._nearest(tables, source, each, place) for each in locations if tables)
                if not (own := next(filter(None, found), None)):
                    self.notes.add(
                        f"Subgroups of `{domain.dimension}` with no life table of their own in "
                        f"{source} take the whole place's: only their poverty differs.",
                        place.location,
                    )
                labels = _labels(place, source, fallback)
                yield from subgroup(own or fallback, tallies[domain], domain, labels)

    def _note_tables(self, places: list[Place]) -> None:
        for (indicator, source), locations in self._without_table.items():
            missing = sorted(set(locations))
            has_none = len(locations) == sum(each.survey == indicator for each in places)
            self.notes.warn(
                "no_life_table",
                f"{source} has no life table for {counted(len(missing), 'place')} of "
                f"indicators.{indicator}: {listed(missing, None)}.",
                only_if=has_none,
            )

    def _note_years(self) -> None:
        """Poverty from one decade with mortality from another describes neither."""
        headcounts = defaultdict(list)
        for place in sorted(self._far_from_table, key=lambda each: each.year or 0):
            if not place.has_survey:
                headcounts[place.survey].append(f"{place.location} ({place.year})")
            elif self.block.year and abs(self.block.year - (place.year or 0)) > FAR_YEARS:
                self.notes.warn(
                    "distant_year",
                    f"surveys.{place.survey} is of {place.year}, and `year` joins it to the life "
                    f"table of {listed(sorted(set(self._far_from_table[place].values())))}.",
                    place.location,
                )
        for indicator, found in headcounts.items():
            self.notes.warn(
                "distant_year",
                f"In {counted(len(found), 'place')}, the headcount of indicators.{indicator} is "
                f"over {FAR_YEARS} years from its life table: {listed(found, None)}.",
            )

    def _year(self, place: Place) -> int:
        return self.block.year or place.year or _LATEST

    def _fetch(self, wanted: Iterable[tuple[str, int]]) -> NearestTables:
        return NearestTables(wanted, self.sampling, self.work)

    def _nearest(
        self, tables: NearestTables, source: str, location: str, place: Place
    ) -> Mortality | None:
        year = self._year(place)
        mortality = tables.get(source, location, year)
        if mortality and year not in (mortality.year, _LATEST):
            is_far = abs(year - mortality.year) > FAR_YEARS and place.has_survey
            self.notes.warn(
                "distant_year",
                f"{source} has no life table for {year}, so {mortality.year}'s was used.",
                location,
                only_if=is_far,
            )
        return mortality


def _labels(place: Place, source: str, mortality: Mortality) -> dict[str, Any]:
    return {
        "survey": place.survey,
        "location": place.location,
        "year": place.year or mortality.year,
        "basis": place.basis,
        "source": source,
    }
