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

_ROWS_NAMED = 5


@dataclass(frozen=True)
class Verdict:
    rule: str
    description: str
    failure: str | None
    """The rows that break the rule, by their keys; None when it holds."""


def validate(mart: Contract, rows: duckdb.DuckDBPyRelation) -> list[Verdict]:
    rules = rules_for(mart)
    limits = {
        f"{rule.name} {number}": limit for rule in rules for number, limit in enumerate(rule.limits)
    }
    quantities = {
        name: f'({limit.quantity})::DOUBLE AS "{name}"' for name, limit in limits.items()
    }
    failed = _failures(_extremes(rows.project(", ".join(quantities.values()))), limits)
    faults: dict[str, list[str]] = {rule.name: [] for rule in rules}
    if failed:
        # Window functions reorder rows, so keys and quantities must come from one query.
        keys = [f'"{column.name}"' for column in mart.key or mart.columns[:1]]
        keyed = rows.project(", ".join([*keys, *(quantities[name] for name in failed)])).df()
        for name, (count, positions) in _failures(
            keyed, {name: limits[name] for name in failed}
        ).items():
            named = "; ".join(_key_of(keyed.iloc[row, : len(keys)]) for row in positions)
            fault = limits[name].fault or "it is broken"
            faults[name.split()[0]].append(f"{fault} in {counted(count, 'row')}: {named}")
    return [
        Verdict(rule.name, rule.description, ". ".join(faults[rule.name]) or None) for rule in rules
    ]


def _extremes(quantities: duckdb.DuckDBPyRelation) -> pd.DataFrame:
    """Each quantity's least and greatest value: if these are in range, a million rows are."""
    value = "nullif(COLUMNS(*), 'NaN'::DOUBLE)"
    return quantities.aggregate(f"unnest([min({value}), max({value})])").df().set_axis(
        quantities.columns, axis="columns"
    )


def _failures(
    quantities: pd.DataFrame, limits: dict[str, Limit]
) -> dict[str, tuple[int, list[int]]]:
    """For each limit that some rows pass beyond: how many, and the first few."""
    gx, batches = _great_expectations()
    suite = gx.ExpectationSuite(
        "mart",
        expectations=[
            gx.expectations.ExpectColumnValuesToBeBetween(
                column=name, min_value=limit.low, max_value=limit.high
            )
            for name, limit in limits.items()
        ],
    )
    outcome = batches.get_batch({"dataframe": quantities}).validate(suite, result_format="SUMMARY")
    return {
        result.expectation_config.kwargs["column"]: (
            result.result["unexpected_count"],
            result.result["partial_unexpected_index_list"][:_ROWS_NAMED],
        )
        for result in outcome.results
        if not result.success
    }


def _key_of(row: pd.Series) -> str:
    return ", ".join(f"{name}={value}" for name, value in row.items())


@cache
def _great_expectations() -> tuple[Any, Any]:
    """The package, which takes seconds to import, and a way to hand it data frames."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    frames = context.data_sources.add_pandas("marts").add_dataframe_asset("mart")
    return gx, frames.add_batch_definition_whole_dataframe("whole")
