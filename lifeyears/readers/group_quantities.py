"""A file with one row for each group, and a block's quantities on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from lifeyears.methods import Array, Indices, Mask
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.appraisal import GroupFile
from lifeyears.readers.labels.groups import joined, one_spelling
from lifeyears.readers.tables.files import opening
from lifeyears.readers.tables.kept_rows import kept, no_rows
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.selection import mentioned, selected
from lifeyears.readers.tables.table import Table


@dataclass(frozen=True)
class GroupRows:
    labels: pd.DataFrame
    """Each row's label in each column of `groups`."""
    values: Mapping[str, Array]
    """Each row's value of each quantity, under its key in the project file."""
    origins: list[Origin] = field(default_factory=list)

    def take(self, positions: Indices) -> "GroupRows":
        values = {key: each[positions] for key, each in self.values.items()}
        return GroupRows(self.labels.iloc[positions].reset_index(drop=True), values, self.origins)

    def named(self, is_meant: Mask) -> str:
        """Some of the groups, for a message."""
        names = joined(self.labels)[is_meant].unique()
        quoted = listed((f'"{name}"' for name in names), 4)
        return f"the {'group' if len(names) == 1 else 'groups'} {quoted}"

    def fault(self, key: str, is_faulty: Mask, what: str, mend: str, problems: Problems) -> None:
        """Add a problem if a quantity is wrong in some rows."""
        if is_faulty.any():
            first = self.values[key][is_faulty][0]
            more = ", ..." if is_faulty.sum() > 1 else ""
            example = "" if np.isnan(first) else f" ({first:g}{more})"
            problems.add(f"`{key}` {what} for {self.named(is_faulty)}{example}. {mend}")

    def check(self) -> None:
        """Refuse a group that has two rows, and a quantity that is missing or impossible."""
        problems = Problems()
        if (is_repeat := joined(self.labels).duplicated().to_numpy()).any():
            problems.add(
                f"there is more than one row for {self.named(is_repeat)}. Name every column that "
                "tells the rows apart in `groups`, or choose among them with `where`."
            )
        for key, values in self.values.items():
            name = key.rpartition(".")[2]
            mend = "Fill it in, or leave the row out with `where`."
            self.fault(key, np.isnan(values), "has no value", mend, problems)
            if name in ("uptake", "female"):
                is_outside = (values < 0) | (values > 1)
                self.fault(key, is_outside, "is outside 0 to 1", "Write 60% as 0.6.", problems)
            elif name in ("eligible", "opportunity_share") or name.endswith("_se"):
                self.fault(key, values < 0, "is negative", "It must be 0 or more.", problems)
            elif name in ("population", "health"):
                mend = "Correct it, or leave the row out with `where`."
                self.fault(key, values <= 0, "is 0 or less", mend, problems)
        problems.raise_any()


def read_group_rows(
    block: GroupFile, files: list[Path], notes: Notes, scratch_in: Path | None
) -> GroupRows:
    """The rows that `where` keeps, not yet checked. With no file there is one row."""
    quantities = block.quantities()
    texts = {key: value for key, value in quantities.items() if isinstance(value, str)}

    def is_data(table: Table) -> bool:
        return table.has(*block.groups) and all(
            table.has(text) or mentioned(table, [text]) or not any(map(str.isalpha, text))
            for text in texts.values()
        )

    parts, origins = [], []
    with opening(block, scratch_in, notes) as opener:
        for file in files:
            tables = opener.tables_with(file, is_data)
            found = [_read(table, block, texts, notes) for table in tables]
            origins.append(Origin(file, "group data", sum(map(len, found))))
            parts += found
    if files and not any(map(len, parts)):
        raise no_rows(files, block.where)
    rows = pd.concat(filter(len, parts), ignore_index=True) if files else pd.DataFrame(index=[0])
    labels = {
        column: one_spelling(rows[f"label{number}"], column, notes)
        for number, column in enumerate(block.groups)
    }
    values = {
        key: rows[key].to_numpy(float) if key in texts else np.full(len(rows), value)
        for key, value in quantities.items()
    }
    return GroupRows(pd.DataFrame(labels, rows.index), values, origins)


def _read(table: Table, block: GroupFile, texts: dict[str, str], notes: Notes) -> pd.DataFrame:
    if not block.groups and not texts:
        raise InputError(f"no key names a column of {table.name}. Name one, or leave `path` out.")
    labels = {f"label{number}": table.require(name) for number, name in enumerate(block.groups)}
    # Policies may share a column, and SQL cannot tell names such as `a.cost` and `A.cost` apart.
    aliases = {text: f"value{number}" for number, text in enumerate(dict.fromkeys(texts.values()))}
    problems = Problems()
    try:
        chosen = kept(table, block.where, aliases, notes)
        rows = chosen.read(labels, {alias: text for text, alias in aliases.items()})
    except InputError:
        # Taking the keys one by one is slower, and tells which of them are at fault.
        selected(table, block.where)
        for key, text in texts.items():
            with problems.gather(f"`{key}`"):
                selected(table, block.where, [text])[0].read(numbers={"value": text})
        problems.raise_any()
        raise
    for alias, column in labels.items():
        if (blank := rows["row"][rows[alias].isna()]).size:
            problems.add(
                f'column "{column}" in {table.name} has {counted(blank.size, "row")} with no '
                f"label, the first at data row {blank.iloc[0]}. Fill it in, or leave the row out "
                "with `where`."
            )
    problems.raise_any()
    columns = {alias: alias for alias in labels} | {key: aliases[texts[key]] for key in texts}
    return pd.DataFrame({name: rows[alias] for name, alias in columns.items()})
