"""A bound on SQL from the project file, so that a slip in it cannot run for ever.

Each query gets an allowance of processor time, which grows with the rows of the files. The clock
on the wall is no guide, since the machine may be busy or asleep. DuckDB's plan only shortens the
allowance and names the cause: its estimates are too rough to refuse a query by.
"""

import json
import math
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import duckdb

from lifeyears.problems import InputError


class Allowance(NamedTuple):
    seconds: float
    seconds_a_million_rows: float


ORDINARY = Allowance(20, 30)
SUSPECT = Allowance(4, 6)
"""For a query whose plan handles over 200 million rows, and over 100 for each row of the files."""

_MANY_ROWS, _MANY_FOR_EACH = 200 * 10**6, 100
_LONGEST_SERIES = 50 * 10**6
_PAIRING = ("CROSS_PRODUCT", "NESTED_LOOP_JOIN", "BLOCKWISE_NL_JOIN")
_LOOK_EVERY = 0.1
_JOIN_ON_A_KEY = "Join on the whole key, as in `people JOIN households USING (id)`."


class Guard:
    """Watches the queries of one connection, whose files have `rows` rows in all."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, rows: int) -> None:
        self.connection, self.rows = connection, rows
        self._suspicion: str | None = None

    def examine(self, key: str, query: str) -> None:
        """Look at a query that runs the key's SQL, before anything else binds or runs it.

        A query that is faulty in another way passes, for the caller to explain.
        """
        try:
            if len(self.connection.extract_statements(query)) != 1:
                return
            with self.watching():
                self._refuse_long_series(key, query)
                [(_, plan)] = self.connection.execute(f"EXPLAIN (FORMAT json) {query}").fetchall()
        except duckdb.InterruptException:
            raise
        except duckdb.Error:
            return
        most = max(_MANY_ROWS, _MANY_FOR_EACH * self.rows)
        if not self._suspicion and (cause := next(_excesses(json.loads(plan)[0], most), None)):
            self._suspicion = f"`{key}` {cause}"

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Stop the one query inside, if it outruns its allowance or the memory."""
        allowance = SUSPECT if self._suspicion else ORDINARY
        seconds = allowance.seconds + allowance.seconds_a_million_rows * self.rows / 1e6
        end = time.process_time() + seconds
        is_done, was_stopped = threading.Event(), threading.Event()

        def watch() -> None:
            while not is_done.wait(_LOOK_EVERY):
                if time.process_time() > end:
                    was_stopped.set()
                    self.connection.interrupt()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        except duckdb.OutOfMemoryException:
            if not self._suspicion:
                raise
            raise InputError(f"the block's SQL ran out of memory: {self._suspicion}") from None
        except duckdb.Error:
            if not was_stopped.is_set():
                raise
            cause = self._suspicion or (
                "that is far more than they should need. Look in `from`, `where` and the other "
                "expressions for a join with no condition, a subquery that runs for every row, "
                "or a recursion with no end."
            )
            raise InputError(
                f"the block's SQL was stopped after {seconds:.0f} seconds of work on "
                f"{self.rows:,} rows: {cause}"
            ) from None
        finally:
            is_done.set()
            watcher.join()

    def _refuse_long_series(self, key: str, query: str) -> None:
        """DuckDB builds a constant list whole while it plans, beyond any limit on its memory."""
        for function, arguments in _calls(query, "range", "generate_series", "repeat"):
            try:
                [values] = self.connection.execute(f"SELECT {arguments}\n").fetchall()
                if function == "repeat":
                    length = len(values[0]) * values[1]
                else:
                    start, stop, step = (*([0] if len(values) == 1 else []), *values, 1)[:3]
                    length = (stop - start) / step
            except (
                duckdb.ProgrammingError,
                duckdb.DataError,
                TypeError,
                LookupError,
                ArithmeticError,
            ):
                continue  # Its length depends on the row, or the call is faulty.
            if length > max(_LONGEST_SERIES, 2 * self.rows):
                raise InputError(
                    f"`{key}` would run away: its {function}() makes {length:,.0f} values, though "
                    f"the files have {self.rows:,} rows. Shorten it, or leave it out."
                )


def _calls(query: str, *functions: str) -> Iterator[tuple[str, str]]:
    """The name and the arguments of each call of these functions, the inner ones first."""
    text = query.encode()
    opened: list[tuple[str, int]] = []
    word = ""
    for start, _ in duckdb.tokenize(query):
        if text.startswith(b"(", start):
            opened.append((word, start + 1))
        elif text.startswith(b")", start) and opened:
            function, first = opened.pop()
            if function in functions:
                yield function, text[first:start].decode()
        match = re.match(rb'"?(\w+)', text[start : start + 40])
        word = match[1].decode().lower() if match else ""


def _excesses(step: dict[str, Any], most: int) -> Iterator[str]:
    """Why steps of a plan handle more than `most` rows, starting from those that run first."""
    for child in step["children"]:
        yield from _excesses(child, most)
    sides = [_estimate(child) for child in step["children"]]
    if step["name"] in _PAIRING and math.prod(sides) > most:
        lack = "no condition" if step["name"] == "CROSS_PRODUCT" else "no equality in its condition"
        yield (
            f"has a join with {lack}, which pairs each of about {sides[0]:,} rows with each of "
            f"{sides[1]:,}. {_JOIN_ON_A_KEY}"
        )
    elif "JOIN" in step["name"] and _estimate(step) > most:
        yield (
            "has a join or a subquery that seems to match each row with many others, and so to "
            f"give about {_estimate(step):,} rows. {_JOIN_ON_A_KEY}"
        )


def _estimate(step: dict[str, Any]) -> int:
    if rows := step.get("extra_info", {}).get("Estimated Cardinality"):
        return int(rows)
    return math.prod(map(_estimate, step["children"]))
