"""A project file's `where`, run on one table with nothing else in reach."""

from dataclasses import replace

import duckdb
import pyarrow as pa

from lifeyears.problems import InputError, listed
from lifeyears.readers import cells
from lifeyears.readers.table import Table, plain

_SEALED = {"enable_external_access": "false", "lock_configuration": "true", "threads": "1"}


def keeping(table: Table, where: str) -> tuple[Table, int]:
    """The table with the other rows blanked, so that rows keep their numbers, and their count."""
    header = list(dict.fromkeys(filter(None, table.header)))
    mentioned = [column for column in header if plain(column) in plain(where)]
    table.connection.execute("DROP TABLE IF EXISTS filtered")
    table.copy_to("filtered", mentioned or header[:1])
    typed = cells.with_natural_types(table.connection, "filtered", table.decimal)
    rows = table.connection.sql(typed).to_arrow_table()
    with duckdb.connect(config={**_SEALED}) as sealed:
        try:
            condition = duckdb.SQLExpression(f"coalesce(({where}\n)::BOOLEAN, false)")
            kept = sealed.from_arrow(rows).select(condition.alias("kept")).to_arrow_table()
        except duckdb.Error as error:
            cause = str(error).partition("\n")[0].rstrip(".!")
            raise InputError(
                f"`where` cannot be run on {table.name}: {cause}. Write one SQL condition on its "
                f"columns, {listed(header, 30)}, with text in single quotes."
            ) from None
    if len(kept) != len(rows):
        raise InputError("`where` must be a condition on each row, not on all of them together.")
    table.connection.register("verdicts", pa.table({"kept": kept.column(0)}))
    blanked = ", ".join(f"if(kept, c{n}, NULL) AS c{n}" for n in range(len(table.header)))
    relation = f"(SELECT {blanked} FROM (FROM {table.relation}) POSITIONAL JOIN verdicts)"
    return replace(table, relation=relation), int((~kept.column(0).to_numpy()).sum())
