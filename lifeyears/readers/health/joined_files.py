"""A `[hale]` block's `files` and `from` as one table. It may rightly have more rows than they."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.health import Hale
from lifeyears.project.microdata import Microdata
from lifeyears.quoting import identifier
from lifeyears.readers.health.withheld import with_assumed_counts
from lifeyears.readers.labels.ages import age_band_of, is_all_ages, is_unknown_age
from lifeyears.readers.labels.groups import is_named_total
from lifeyears.readers.multipliers import unheeded_multiplier
from lifeyears.readers.surveys.sample import Sample
from lifeyears.readers.tables.files import Opener
from lifeyears.readers.tables.origin import Origin
from lifeyears.readers.tables.selection import mentioned
from lifeyears.readers.tables.shapes.packed import unpacked
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import names_years

_JOIN = re.compile(
    r"""(?ix) ('[^']*' | "[^"]*"
        | \b(?:left|right|full|outer|cross|semi|anti|asof|positional)\s+join)
    | \b(?:inner\s+)?join\b"""
)
_USES_EVERY_COLUMN = re.compile(r"(?i)\b(pivot|union|except|intersect|distinct)\b")
_ROWS = "joined_rows"


class _Files(Sample):
    def _check_join(self, *_: Any) -> None:
        """Rows are not people here, and turning a file multiplies them."""


class _FillingOpener(Opener):
    """Puts the block's `suppressed` in the withheld cells before its SQL can add them up."""

    block: Hale
    withheld: tuple[str, ...] = ()
    """With no `suppressed`, what is withheld: the likely cause if the SQL then fails."""

    def tables(self, file: Path, key: str | None = None) -> list[Table]:
        return [self._filled(unpacked(table)) for table in super().tables(file, key)]

    def _filled(self, table: Table) -> Table:
        named = self.block.named
        sql = [self.block.from_, self.block.where, *named.values()]
        if doubt := unheeded_multiplier(table, sql):
            raise InputError(doubt)
        columns = mentioned(table, [named.get("deaths", ""), named.get("population", "")])
        ages = [header for header in table.header if age_band_of(header)]
        if ages and not _holds_shares(table, ages):
            columns += ages
        count = self.block.suppressed
        try:
            return with_assumed_counts(table, columns, count, self.notes, signs=count is not None)
        except InputError as error:
            self.withheld += error.problems
            return table


def _holds_shares(table: Table, columns: list[str]) -> bool:
    """Whether a file with ages across is of weights or rates, which have decimals, not counts."""
    named = {f"c{at}": at for at, header in enumerate(table.header) if header in columns}
    cells = table.read(named)[list(named)].astype("str").stack()
    return bool(cells.str.contains(r"[.,](?:\d\d?|\d{4,})$|^0[.,]|%", na=False).mean() > 0.5)


def joined_table(block: Hale, labels: Sequence[str], opener: Opener) -> tuple[Table, list[Origin]]:
    """The rows that `where` keeps, with a column for each of `labels` and of `block.named`."""
    keys = {f"columns.{key}": value for key, value in block.named.items()}
    keys |= {f"the label {name}": name for name in labels}
    filling = _FillingOpener(block, opener.connection, opener.scratch, opener.notes)
    filling.unused = opener.unused
    files = Microdata.model_construct(files=block.files, from_=block.from_)

    def shows_years(header: str) -> bool:
        """A column of years shows what is pooled, so it is loaded if that cannot move a result."""
        return names_years(header) and not _USES_EVERY_COLUMN.search(block.from_ or "")

    try:
        sample = _Files(files, {**keys, "where": block.where or "true"}, filling, shows_years)
        for header in filter(names_years, sample.headers):
            if header not in keys.values() and sample.offer(f"year {header}", identifier(header)):
                keys[f"year {header}"] = header
        sample.create(_ROWS, where=sample.sql["where"])
    except InputError as error:
        raise InputError(*error.problems, *filling.withheld) from None
    if not len(sample.connection.table(_ROWS)):
        raise InputError(
            f"`from` {'and `where` give' if block.where else 'gives'} no rows. Check that "
            f"{sample.file_names} spell their labels and ages alike."
        )
    _note_unmatched(sample, [key for key in keys if key.startswith("the label")], opener.notes)
    if re.search(r"(?i)\bunpivot\b|\bsum\s*\(", sample.source):
        _note_blanks(sample, list(block.files), opener.notes)
    columns = {value: key for key, value in keys.items()}
    cells = ", ".join(f"{identifier(key)} AS c{at}" for at, key in enumerate(columns.values()))
    types = sample.types(_ROWS)
    table = Table(
        f"the result of `from` ({sample.file_names})" if block.from_ else sample.file_names,
        sample.connection,
        f"(SELECT {cells} FROM {_ROWS})",
        tuple(columns),
        tuple(types[key] for key in columns.values()),
        decimal=block.decimal,
        value_labels={name: sample.value_labels(name) for name in labels},
    )
    return table, [each._replace(layout="group data") for each in sample.origins]


def _note_unmatched(sample: Sample, labels: list[str], notes: Notes) -> None:
    """An inner join drops a group that one file lacks or spells otherwise. A full join shows it."""
    full = _JOIN.sub(lambda match: match[1] or "FULL JOIN", sample.source)
    if full == sample.source:
        return
    keys = ", ".join(f"{sample.sql[key]}::VARCHAR" for key in ("columns.age", *labels))
    every, kept = (
        f"SELECT {keys} FROM {source}\nWHERE {sample.sql['where']}"
        for source in (full, sample.source)
    )
    found = []
    with suppress(duckdb.DataError, duckdb.ProgrammingError, duckdb.NotImplementedException):
        found = sample.connection.sql(f"({every}) EXCEPT ALL ({kept}) ORDER BY ALL").fetchall()
    lost = [
        (age or "?", " / ".join(each or "?" for each in own))
        for age, *own in found
        # After USING, a row with no label at all is a note under a table.
        if (age or any(own) or "using" not in full.lower())
        and not is_all_ages(age or "")
        and not any(is_named_total(each or "") for each in own)
    ]
    if lost:
        ages, groups = (
            listed(dict.fromkeys(filter(None, side)), 6) for side in zip(*lost, strict=True)
        )
        notes.warn(
            "join_lost_rows",
            f"The join in `from` lost {counted(len(lost), 'row')} that another file has no match "
            f"for: {groups and f'{groups}, at '}ages {ages}. Spell the labels alike in every file, "
            "or leave these out with `where`. For ages that have no weight, use LEFT JOIN.",
            only_if=not all(is_unknown_age(age) for age, _ in lost),
        )


def _note_blanks(sample: Sample, names: list[str], notes: Notes) -> None:
    """SQL's sum passes over a missing value, and so reads a withheld count as zero."""
    for name in names:
        numbers = sample.connection.sql(f"FROM {identifier(name)}").df().select_dtypes("number")
        counts = numbers.dropna(how="all").dropna(how="all", axis=1)
        if blanks := int(counts.isna().sum().sum()):
            notes.warn(
                "counts_withheld",
                f'The file "{name}" has {counted(blanks, "cell")} with no number, which `from` '
                "passes over, so that a sum takes them as zero. If they are withheld counts, "
                "mark them as <5 and give `suppressed`.",
            )
