"""Imported by the process from which test runs fork, so that none repeats the slow imports."""

import gc

import dagster as dg
import duckdb
import operating  # noqa: F401

import lifeyears.orchestration.running
import lifeyears.orchestration.summary
import lifeyears.report.page  # noqa: F401
from lifeyears.contracts.table import Contract, integer
from lifeyears.expectations.validation import validate

with dg.instance_for_test(), duckdb.connect() as _connection:
    validate(Contract("marts.one", "", (integer("id", ""),), ()), _connection.sql("SELECT 1 AS id"))
gc.freeze()
