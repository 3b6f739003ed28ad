"""Life tables and indicators in any layout, as tidy data frames."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from lifeyears.api.arguments import NAME, Call, Names, explained
from lifeyears.api.building import build_steps, opened
from lifeyears.api.frames import Tables
from lifeyears.api.projects import warn_of
from lifeyears.contracts.provenance import STAGED_NOTES
from lifeyears.contracts.sources import INDICATORS, LIFE_TABLES
from lifeyears.contracts.table import Contract
from lifeyears.memory_database import memory_database
from lifeyears.models.work import Part, Work
from lifeyears.project.block import Block
from lifeyears.project.sources import IndicatorSource, LifeTableSource


@explained(LifeTableSource)
def read_life_tables(
    path: Tables | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    where: str | None = None,
    location: str | None = None,
    sex: Literal["female", "male", "both"] | None = None,
    year: int | None = None,
    years: int | Sequence[int] | None = None,
    countries: bool | None = None,
    duplicates: Literal["first", "last"] | None = None,
    url: str | None = None,
    provider: Literal["wpp", "who"] | None = None,
    rates_per: float | None = None,
    open_age: int | None = None,
    abridge: bool | None = None,
    intervals: bool | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    member: str | Mapping[str, str] | None = None,
    accept: Names | None = None,
    name: str = NAME,
    draws: int = 1000,
    seed: int = 1,
    **unknown: Any,
) -> pd.DataFrame:
    """Life tables in any layout that a [life_tables] block reads, as `marts.life_tables` has them.

    The notes on how they were read are in the result's `attrs["notes"]`.

    path: A file, folder, glob or data frame, or a list of them.
    """
    return _read(Call(read_life_tables, locals()), "life_tables", LifeTableSource, LIFE_TABLES)


@explained(IndicatorSource)
def read_indicator(
    path: Tables | None = None,
    *,
    code: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: str | None = None,
    location: str | None = None,
    sex: Literal["female", "male", "both"] | None = None,
    year: int | None = None,
    years: int | Sequence[int] | None = None,
    countries: bool | None = None,
    duplicates: Literal["first", "last"] | None = None,
    url: str | None = None,
    provider: Literal["wdi", "wpp", "who"] | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    member: str | Mapping[str, str] | None = None,
    accept: Names | None = None,
    **unknown: Any,
) -> pd.DataFrame:
    """An indicator in any layout that an [indicators] block reads: location, year, sex and value.

    The notes on how it was read are in the result's `attrs["notes"]`.

    path: A file, folder, glob or data frame, or a list of them.
    """
    rows = _read(Call(read_indicator, locals()), "indicators", IndicatorSource, INDICATORS)
    return rows.drop(columns="indicator")


def _read(call: Call, section: str, block: type[Block], table: Contract) -> pd.DataFrame:
    call.add(section, call.name, call.take(block))
    with opened(call.project | call.given) as (_, store), memory_database() as connection:
        steps = [it for it in store.steps.values() if it.mart in (None, table)]
        build_steps(store, [step.key for step in steps])
        parts = [
            Part(each.name, file)
            for step in steps
            for each in step.tables
            for file in store.files(step, each)
        ]
        rows, notes = map(Work(parts, connection).read, (table, STAGED_NOTES))
    warn_of(notes)
    rows.attrs["notes"] = notes["note"].tolist()
    whole = [column.name for column in table.columns if column.type == "BIGINT" and column.nullable]
    return rows.astype(dict.fromkeys(whole, "Int64"))
