"""A mart's rules as Great Expectations judges them, and the rows that fail."""

import os
from dataclasses import dataclass
from functools import cache
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from lifeyears.contracts.table import Contract
from lifeyears.expectations import rules_for
from lifeyears.expectations.rule import Limit
from lifeyears.methods import Array
from lifeyears.problems import counted
from lifeyears.quoting import identifier

_ROWS_NAMED = 5


@dataclass(frozen=True)
class Verdict:
    rule: str
    failure: str | None
    """The rows that break the rule, by their keys; None when it holds."""


def validate(mart: Contract, rows: duckdb.DuckDBPyRelation) -> list[Verdict]:
    rules = rules_for(mart)
    limits = [(rule.name, limit) for rule in rules for limit in rule.limits]
    faults: dict[str, list[str]] = {rule.name: [] for rule in rules}
    for number in _broken([limit for _, limit in limits], rows):
        rule, limit = limits[number]
        faults[rule].append(_fault(mart, limit, rows))
    return [Verdict(rule.name, ". ".join(faults[rule.name]) or None) for rule in rules]


def _broken(limits: list[Limit], rows: duckdb.DuckDBPyRelation) -> list[int]:
    """The positions of the limits that some row passes beyond.

    Only each quantity's least and greatest value are judged, so a million rows cost no more than
    ten.
    """
    quantities = (f"{_quantity(limit)} AS q{number}" for number, limit in enumerate(limits))
    [extremes] = (
        rows.project(", ".join(quantities))
        # DuckDB's NaN is the greatest of numbers, so `max` would give it for the true greatest.
        .aggregate("[min(COLUMNS(*)), -min(-COLUMNS(*))]")
        .fetchall()
    )
    least, greatest = np.array(extremes, float).T
    lows, highs = np.array([(limit.low, limit.high) for limit in limits], float).T
    return _beyond(lows, least, greatest, highs)


def _fault(mart: Contract, limit: Limit, rows: duckdb.DuckDBPyRelation) -> str:
    # Window functions reorder rows, so keys and quantities must come from one query.
    keys = [identifier(column.name) for column in mart.key or mart.columns[:1]]
    keyed = rows.project(", ".join([*keys, f"{_quantity(limit)} AS quantity"])).df()
    values = keyed["quantity"].to_numpy(float)
    lows, highs = (np.full(len(values), end, float) for end in (limit.low, limit.high))
    beyond = _beyond(lows, values, values, highs)
    return f"{limit.fault or 'it is broken'} in {named_rows(keyed.iloc[beyond, : len(keys)])}"


def named_rows(rows: pd.DataFrame) -> str:
    """How many rows there are, and the values of the first few."""
    first = rows.head(_ROWS_NAMED).to_dict("records")
    named = (", ".join(f"{name}={value}" for name, value in row.items()) for row in first)
    return f"{counted(len(rows), 'row')}: {'; '.join(named)}"


def _quantity(limit: Limit) -> str:
    return f"({limit.quantity})::DOUBLE"


def _beyond(lows: Array, least: Array, greatest: Array, highs: Array) -> list[int]:
    """The positions at which a value is below its low or above its high. NaN is no limit.

    All comparisons go into one expectation, since each takes a while to set up.
    """
    gx, batches = great_expectations()
    pairs = pd.DataFrame({"larger": np.r_[least, highs], "smaller": np.r_[lows, greatest]})
    expectation = gx.expectations.ExpectColumnPairValuesAToBeGreaterThanB(
        column_A="larger",
        column_B="smaller",
        or_equal=True,
        ignore_row_if="either_value_is_missing",
    )
    batch = batches.get_batch({"dataframe": pairs})
    if batch.validate(expectation, result_format="BOOLEAN_ONLY").success:
        return []
    found = batch.validate(expectation, result_format="COMPLETE").result
    return sorted({row % len(lows) for row in found["unexpected_index_list"]})


@cache
def great_expectations() -> tuple[Any, Any]:
    """The package, which takes seconds to import, and a way to hand it data frames."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    frames = context.data_sources.add_pandas("marts").add_dataframe_asset("mart")
    return gx, frames.add_batch_definition_whole_dataframe("whole")
