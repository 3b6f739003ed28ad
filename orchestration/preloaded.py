"""All that is slow to load. Steps' processes fork from one that has imported this module."""

import gc
from tempfile import TemporaryDirectory

import dagster as dg

import lifeyears.report.page  # noqa: F401
from lifeyears.expectations.validation import great_expectations
from lifeyears.orchestration.executors import preload_job

great_expectations()
# Dagster imports its storage only when an instance is first read.
with TemporaryDirectory() as _folder, dg.DagsterInstance.local_temp(_folder) as _instance:
    _instance.get_run_records()
preload_job()
gc.freeze()
