"""A project file's `where`, run on one table with nothing else in reach."""

import re
from dataclasses import replace

import duckdb
import numpy as np
import pyarrow as pa

from lifeyears.problems import InputError, Problems, listed
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.table import Table

_NUMBER = "number of the row"
_SEALED = {"enable_external_access": "false", "lock_configuration": "true", "threads": "1"}


def keeping(table: Table, where: str) -> tuple[Table, int]:
    """The table with the other rows blanked, so that rows keep their numbers, and their count."""
    header = list(dict.fromkeys(filter(None, table.header)))
    mentioned = [
        column
        for column in header
        if re.search(rf"(?<!\w){re.escape(column)}(?!\w)", where.replace('""', '"'), re.I)
    ]
    table.connection.execute("DROP TABLE IF EXISTS filtered")
    table.copy_to("filtered", mentioned or header[:1])
    problems = Problems()
    with problems.gather(table.name):
        typed = cells.with_natural_types(table.connection, "filtered", table.decimal)
    problems.raise_any()
    rows = table.connection.sql(typed).to_arrow_table()
    numbered = rows.append_column(_NUMBER, pa.array(np.arange(len(rows))))
    with duckdb.connect(config={**_SEALED}) as sealed:
        try:
            condition = duckdb.SQLExpression(f"({where}\n)")
            chosen = sealed.from_arrow(numbered).filter(condition).fetchnumpy()[_NUMBER]
        except duckdb.Error as error:
            cause = str(error).partition("\n")[0].rstrip(".!")
            raise InputError(
                f"`where` cannot be run on {table.name}: {cause}. Write one SQL condition on its "
                f"columns, {listed(header, 30)}, with text in single quotes."
            ) from None
    table.connection.register("verdicts", pa.table({"kept": np.isin(np.arange(len(rows)), chosen)}))
    blanked = ", ".join(f"if(kept, c{n}, NULL) AS c{n}" for n in range(len(table.header)))
    relation = f"(SELECT {blanked} FROM (FROM {table.rows()}) POSITIONAL JOIN verdicts)"
    return replace(table, relation=relation), len(rows) - len(chosen)
