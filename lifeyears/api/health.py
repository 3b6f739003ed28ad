"""Health-adjusted life expectancy in one call."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from lifeyears.api.arguments import NAME, Call, Keys, Names, Source, explained
from lifeyears.api.frames import Tables
from lifeyears.api.results import Results
from lifeyears.project.health import Hale


@explained(Hale)
def hale(
    path: Tables | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    groups: Names | None = None,
    order: Mapping[str, Sequence[str | int]] | None = None,
    by: Names | None = None,
    where: str | None = None,
    life_tables: Source | None = None,
    hrql: Keys | None = None,
    files: Mapping[str, Tables] | None = None,
    from_: str | None = None,
    percent: bool | None = None,
    suppressed: float | None = None,
    child_weight: float | None = None,
    pool_years: int | None = None,
    convention: Literal["chiang", "handbook"] | None = None,
    discount_rate: float | None = None,
    atkinson: float | Sequence[float] | None = None,
    kolm: float | Sequence[float] | None = None,
    reference: Mapping[str, str | int] | None = None,
    compare: Sequence[Sequence[str]] | None = None,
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
    """Health-adjusted life expectancy (HALE) and its inequality, from the keys of a [hale] block.

    Any data may be a data frame or a path. An argument that is left out has the project file's
    default.

    path: The data, with a row for each group and age band.
    life_tables: Life tables, in place of `path`; or a dict of a [life_tables] block's keys.
    hrql: A dict of an [hrql] block's keys, such as {"table": data, "columns": {...}}, for weights
        that are not a column of the data.
    """
    call = Call(hale, locals())
    add_hale(call, call.take(Hale))
    return call.analyse()


def add_hale(call: Call, keys: Keys) -> str:
    """Add a [hale] block, with the blocks that stand in its keys."""
    block = dict(keys)
    for section, data_key in (("life_tables", "path"), ("hrql", "table")):
        if block.get(section) is not None:
            block[section] = call.add_source(section, call.name, block[section], data_key)
    return call.add("hale", call.name, block)
