"""A mart's rules as a Great Expectations suite, and the rows that fail it."""

import os
from dataclasses import dataclass
from functools import cache
from typing import Any

import duckdb
import pandas as pd

from lifeyears.contracts.table import Contract
from lifeyears.expectations import rules_for
from lifeyears.expectations.rule import Limit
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
    ten. Quantities with the same range share an expectation, since each takes a while to set up.
    """
    quantities = (f"{_quantity(limit)} AS q{number}" for number, limit in enumerate(limits))
    [extremes] = (
        rows.project(", ".join(quantities))
        .aggregate("[min(COLUMNS(*)), max(COLUMNS(*))]")
        .fetchall()
    )
    ranges = {_name(limit): limit for limit in limits}
    pairs = zip(limits, extremes, strict=True)
    frame = pd.DataFrame(
        [{_name(limit): end} for limit, ends in pairs for end in ends], dtype=float
    )
    return sorted({row // 2 for row in _unexpected(frame, ranges)})


def _fault(mart: Contract, limit: Limit, rows: duckdb.DuckDBPyRelation) -> str:
    # Window functions reorder rows, so keys and quantities must come from one query.
    keys = [identifier(column.name) for column in mart.key or mart.columns[:1]]
    keyed = rows.project(", ".join([*keys, f"{_quantity(limit)} AS quantity"])).df()
    beyond = _unexpected(keyed, {"quantity": limit})
    return f"{limit.fault or 'it is broken'} in {named_rows(keyed.iloc[beyond, : len(keys)])}"


def named_rows(rows: pd.DataFrame) -> str:
    """How many rows there are, and the values of the first few."""
    first = rows.head(_ROWS_NAMED).to_dict("records")
    named = (", ".join(f"{name}={value}" for name, value in row.items()) for row in first)
    return f"{counted(len(rows), 'row')}: {'; '.join(named)}"


def _quantity(limit: Limit) -> str:
    # DuckDB's NaN is the greatest of numbers, and would hide the true greatest.
    return f"nullif(({limit.quantity})::DOUBLE, 'NaN'::DOUBLE)"


def _name(limit: Limit) -> str:
    return f"from {limit.low} to {limit.high}"


def _unexpected(frame: pd.DataFrame, limits: dict[str, Limit]) -> list[int]:
    """The rows of a frame in which a column is beyond its limit."""
    gx, batches = great_expectations()
    suite = gx.ExpectationSuite(
        "mart",
        expectations=[
            gx.expectations.ExpectColumnValuesToBeBetween(
                column=name, min_value=limit.low, max_value=limit.high
            )
            for name, limit in limits.items()
        ],
    )
    outcome = batches.get_batch({"dataframe": frame}).validate(suite, result_format="COMPLETE")
    failed = (result.result for result in outcome.results if not result.success)
    return [row for result in failed for row in result["unexpected_index_list"]]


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
