"""Poverty-free life expectancy in one call."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from lifeyears.api.arguments import NAME, Call, Keys, Names, Source, explained
from lifeyears.api.frames import Tables
from lifeyears.api.results import Results
from lifeyears.problems import InputError
from lifeyears.project.poverty import Pfle
from lifeyears.project.survey import Survey

_SEXES = {"male": ["male", "m", "man", "men"], "female": ["female", "f", "woman", "women"]}


@explained(Survey, Pfle)
def pfle(
    people: Tables | Mapping[str, Tables] | None = None,
    *,
    life_tables: Source | Mapping[str, Source] | None = None,
    location: str | None = None,
    year: int | None = None,
    age: str | None = None,
    sex: str | Keys | None = None,
    weight: str | float | None = None,
    household: Names | None = None,
    psu: Names | None = None,
    stratum: Names | None = None,
    replicate_weights: Keys | None = None,
    welfare: Keys | None = None,
    equivalence_scale: str | None = None,
    national_line: str | float | Keys | None = None,
    poor: str | None = None,
    healthy: str | None = None,
    lines: Names | None = None,
    groups: Names | Mapping[str, str] | None = None,
    min_sample: int | None = None,
    files: Mapping[str, Tables] | None = None,
    from_: str | None = None,
    where: str | None = None,
    missing: Mapping[str, Sequence[float | str]] | None = None,
    rows: Literal["people", "households"] | None = None,
    size: str | None = None,
    countries: bool | None = None,
    price_year: int | None = None,
    conversion: Mapping[int, float] | None = None,
    prices: Mapping[str, Source] | None = None,
    published_headcount: float | str | Keys | None = None,
    prevalence: Tables | Mapping[str, Tables] | None = None,
    headcounts: Mapping[str, Source] | None = None,
    life_table_year: int | None = None,
    counterfactuals: Mapping[str, str] | None = None,
    population: Source | None = None,
    compare_with: Mapping[str, Source] | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    member: str | Mapping[str, str] | None = None,
    accept: Names | None = None,
    name: str = NAME,
    draws: int = 1000,
    seed: int = 1,
    keep_draws: bool = False,
    **unknown: Any,
) -> Results:
    """Poverty-free life expectancy, from the keys of a [surveys] block and a [pfle] block.

    Any data may be a data frame or a path. To give a source's other keys, write a dict such as
    {"path": frame, "rates_per": 1000}. An argument that is left out has the project file's default.

    people: The survey's rows, or a dict of several tables that `from_` joins.
    life_tables: The life tables, or a dict of several sources by name. Required. A table that
        names no place or year is taken to be of the survey's.
    sex: The column that holds each person's sex, with its codes, as in {"column": "s", "male": 1,
        "female": 2}. Its name is enough if it holds "male" and "female", or "m" and "f".
    prices: The price index and the PPP for dollar lines, as {"cpi": data, "ppp": data}.
    headcounts: For each line, published headcounts in percent, with or without a survey.
    life_table_year: The life tables' year. By default it is the survey's, or else the nearest.
    population: The indicator by which to weight averages of countries.
    compare_with: Indicators to correlate and rank against PFLE, by name. Where less is better,
        write {"path": data, "best": "lowest"}.
    """
    call = Call(pfle, locals())
    given, name = call.given, call.name
    if people is not None:
        del given["people"]
        given["files"] = people if isinstance(people, Mapping) else {"people": people}
    if isinstance(sex, str):
        given["sex"] = {"column": sex, **_SEXES}
    if "life_tables" in given:
        sources = given["life_tables"]
        if not isinstance(sources, Mapping) or sources.keys() & {"path", "provider"}:
            sources = {name: sources}
        given["life_tables"] = [call.add_source("life_tables", *each) for each in sources.items()]
    if prices is not None:
        del given["prices"]
        call.project["prices"] = {
            it: call.add_source("indicators", it, prices[it]) for it in prices
        }
    if headcounts is not None:
        given["headcounts"] = {
            line: call.add_source("indicators", f"headcount {line}", source)
            for line, source in headcounts.items()
        }
    if population is not None:
        given["population"] = call.add_source("indicators", "population", population)
    if compare_with is not None:
        given["compare_with"] = call.add_indicators(compare_with, "best")
    if headcounts is None or given.keys() & {"files", "prevalence"}:
        call.add("surveys", name, call.take(Survey))
    if life_table_year is not None:
        given["year"] = given.pop("life_table_year")
    call.add("pfle", name, {"accept": accept, **call.take(Pfle)})
    try:
        return call.analyse()
    except InputError as error:
        if not _label_tables(call, error, {"location": location, "year": life_table_year or year}):
            raise
    return call.analyse()


def _label_tables(call: Call, error: InputError, labels: Keys) -> bool:
    """Give the survey's place and year to the life tables that were refused for want of them.

    Given from the start, these keys would overrule a title that names another place or year.
    """
    sources, is_changed = call.project.get("life_tables", {}), False
    for name, keys in sources.items():
        refusal = rf"^life_tables\.{re.escape(name)}: .* names no (.*?)\. Say what"
        lacking = " ".join(re.findall(refusal, str(error), re.M)).replace("place", "location")
        if found := {key: label for key, label in labels.items() if label and key in lacking}:
            sources[name], is_changed = {**keys, **found}, True
    return is_changed
