"""A project's own `[checks]`, each run on a copy of its rows with nothing else in reach."""

from dataclasses import dataclass
from typing import Any

import duckdb
import pandas as pd

from lifeyears.contracts import MARTS
from lifeyears.contracts.provenance import REVISIONS
from lifeyears.contracts.table import Contract
from lifeyears.contracts.views import VIEWS
from lifeyears.expectations import rules_for
from lifeyears.expectations.rule import column_definitions
from lifeyears.expectations.validation import great_expectations, named_rows
from lifeyears.memory_database import memory_database
from lifeyears.problems import InputError, Problems, counted, suggestion
from lifeyears.project.checks import Check
from lifeyears.project.model import Project
from lifeyears.quoting import identifier
from lifeyears.readers.tables.runaway import Guard
from lifeyears.sql import tables_read

_TABLES = {table.table: table for table in (*MARTS, *VIEWS)}
_SEALED = {
    "enable_external_access": "false",
    "autoload_known_extensions": "false",
    "temp_directory": "",
    "lock_configuration": "true",
}
_NAMING_COLUMNS = ("column", "column_A", "column_B", "column_list")


@dataclass(frozen=True)
class Outcome:
    failure: str | None = None
    """What was found in place of what was expected; None when the check holds."""
    is_idle: bool = False
    """Whether it holds only because it had no rows to judge."""


def vet_checks(project: Project) -> None:
    """Raise the mistakes in the checks that show without any rows, before a long run starts."""
    problems = Problems()
    for name, check in project.checks.items():
        with problems.gather(f"checks.{name}"), memory_database() as empty:
            empty.execute("CREATE SCHEMA marts")
            for table in _tables_of(check):
                empty.execute(f"CREATE TABLE {table.name} ({column_definitions(table)})")
            if name in (rule.name for rule in rules_for(_tables_of(check)[0])):
                raise InputError("a built-in check of that mart has this name. Choose another.")
            _expectation(check)
            _rows(check, empty)
    problems.raise_any()


def run_checks(database: duckdb.DuckDBPyConnection, project: Project) -> dict[str, Outcome]:
    outcomes, problems = {}, Problems()
    for name, check in project.checks.items():
        with problems.gather(f"checks.{name}"):
            outcomes[name] = _outcome(check, _rows(check, database))
    problems.raise_any()
    return outcomes


def _outcome(check: Check, rows: pd.DataFrame) -> Outcome:
    table, expectation = _tables_of(check)[0], _expectation(check)
    counts_rows = "row_count" in check.expect["type"]
    if rows.empty and table is REVISIONS and not counts_rows:
        return Outcome()  # Nothing has moved, or this is the first refresh.
    batch = great_expectations()[1].get_batch({"dataframe": rows})
    result = batch.validate(expectation, result_format="COMPLETE")
    for error in (result.exception_info, *result.exception_info.values()):
        if hasattr(error, "get") and (message := error.get("exception_message")):
            raise InputError(f"the expectation cannot be run on these rows: {message.strip('.')}.")
    if result.success:
        return Outcome(is_idle=rows.empty and not counts_rows)
    shown = list(dict.fromkeys([*(column.name for column in table.key), *_columns(check)]))
    rows = rows.filter(shown or table.names[:1])
    if beyond := result.result.get("unexpected_index_list"):
        return Outcome(f"it is broken in {named_rows(rows.iloc[beyond])}")
    if counts_rows:
        return Outcome(f"it found {named_rows(rows) if len(rows) else 'no rows'}")
    observed = str(result.result.get("observed_value", "something else"))[:300]
    return Outcome(f"it found {observed} in {counted(len(rows), 'row')}")


def _expectation(check: Check) -> Any:
    great_expectations()
    from great_expectations.expectations import registry

    kind, known = check.expect["type"], registry.list_registered_expectation_implementations()
    if kind not in known:
        raise InputError(f'"{kind}" is no expectation. {suggestion(kind, known)}')
    try:
        return registry.get_expectation_impl(kind)(**check.arguments)
    except Exception as error:  # Great Expectations raises errors of several families.
        causes = (
            [f"{each['loc'][0]}: {each['msg']}".removeprefix("__root__: ") for each in errors()]
            if (errors := getattr(error, "errors", None))
            else [str(error)]
        )
        raise InputError(f"`expect` does not suit {kind}: {causes[0].rstrip('.')}.") from None


def _tables_of(check: Check) -> list[Contract]:
    """Its own mart, and then any others that its SQL names."""
    if (name := check.mart.removeprefix("marts.")) not in _TABLES:
        raise InputError(f'`mart` names "{name}", which is no mart. {suggestion(name, _TABLES)}')
    named = tables_read(" ".join([check.where or "", *_columns(check)]).lower())
    others = sorted({each.removeprefix("marts.") for each in named} & _TABLES.keys() - {name})
    return [_TABLES[each] for each in (name, *others)]


def _columns(check: Check) -> list[str]:
    given = (check.expect.get(key, []) for key in _NAMING_COLUMNS)
    return [str(name) for each in given for name in (each if isinstance(each, list) else [each])]


def _rows(check: Check, database: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """The rows that `where` picks, in order of their key, with a column for each expression."""
    table, *_ = tables = _tables_of(check)
    expressions = [name for name in dict.fromkeys(_columns(check)) if name not in table.names]
    if check.expect["type"] == "expect_column_to_exist":
        expressions = []
    selected = ", ".join(["*", *(f"({each}\n) AS {identifier(each)}" for each in expressions)])
    order = ", ".join(identifier(column.name) for column in table.key) or "1"
    condition = check.where or "true"
    query = f"SELECT {selected} FROM {table.name} WHERE ({condition}\n) ORDER BY {order}"
    copies = {each: database.sql(f"FROM {each.name}").to_arrow_table() for each in tables}
    with duckdb.connect(config={**_SEALED}) as sealed:
        sealed.execute("CREATE SCHEMA marts")
        for each, rows in copies.items():
            sealed.register("given", rows)
            sealed.execute(f"CREATE TABLE {each.name} AS FROM given")
        guard = Guard(sealed, sum(map(len, copies.values())))
        try:
            if len(sealed.extract_statements(query)) > 1:
                raise duckdb.ParserException("it holds several statements")
            guard.examine("where", query)
            with guard.watching():
                return sealed.sql(query).to_arrow_table().to_pandas()
        except duckdb.Error as error:
            cause = str(error).partition("\n")[0].rstrip(".!")
            raise InputError(
                f"`where` or a column of `expect` cannot be run: {cause}. The columns of "
                f"{table.name} are {', '.join(table.names)}; no file is in reach."
            ) from None
