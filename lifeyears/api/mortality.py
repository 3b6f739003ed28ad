"""Avoidable mortality in one call."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from lifeyears.api.arguments import NAME, Call, Names, Source, explained
from lifeyears.api.results import Results
from lifeyears.project.mortality import Frontier


@explained(Frontier)
def avoidable_mortality(
    life_tables: Source,
    *,
    inputs: Mapping[str, Source] | None = None,
    years: int | Sequence[int] | None = None,
    years_before: int | None = None,
    age_at_death: Literal["within_interval", "interval_start"] | None = None,
    max_age: float | None = None,
    open_age: int | None = None,
    exclude: Names | None = None,
    population: Source | None = None,
    min_population: float | None = None,
    method: Literal["dea", "sfa", "order_m"] | None = None,
    m: int | None = None,
    solver: Literal["pyomo", "hull"] | None = None,
    change: Sequence[int] | None = None,
    accept: Names | None = None,
    name: str = NAME,
    draws: int = 1000,
    seed: int = 1,
    keep_draws: bool = False,
    **unknown: Any,
) -> Results:
    """Age at death (AAD), RePLY and RCPLY, from the keys of a [frontier] block.

    Any data may be a data frame or a path. To give a source's other keys, write a dict such as
    {"path": frame, "rates_per": 1000}. An argument that is left out has the project file's default.

    life_tables: Each place's life tables, by sex.
    inputs: The resources that a place is judged by, each under a name, as in {"gdp": data}. They
        are logged, unless written as {"path": data, "log": False}. Required.
    population: Each place's population. With it, the world and its regions are measured too.
    """
    call = Call(avoidable_mortality, locals())
    call.given["life_tables"] = call.add_source("life_tables", call.name, life_tables)
    if inputs is not None:
        call.given["inputs"] = call.add_indicators(inputs, "log")
    if population is not None:
        call.given["population"] = call.add_source("indicators", "population", population)
    call.add("frontier", call.name, call.take(Frontier))
    return call.analyse()
