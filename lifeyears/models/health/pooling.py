"""A `[hale]` block's rows of group data, sorted into strata and pooled into cells."""

from collections.abc import Iterator

import pandas as pd

from lifeyears.contracts.health import GROUP_CELLS
from lifeyears.models.health.group_cells import cells_from_probabilities
from lifeyears.models.health.group_checks import check_bands, check_repeats, check_shared_estimates
from lifeyears.models.health.hrql_weights import columns_needed
from lifeyears.models.health.subgroups import Grouping, as_json, distinct_names
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed
from lifeyears.project.health import Hale
from lifeyears.readers.health.groups import GroupData, read_groups
from lifeyears.readers.labels.groups import joined, label_key
from lifeyears.spelling import sex_of, year_of


def pool(block: Hale, work: Work) -> Iterator[Piece]:
    """The block's files as `staging.group_cells`."""
    variables, wants_sex = columns_needed(block, work)
    data = read_groups(block, work.files, variables, work.notes, work.scratch, wants_sex=wants_sex)
    work.origins.extend(data.origins)
    variables += [name for name in data.labels if name not in (*block.by, *variables)]
    frames = _stratify(block, data, variables, work.notes)
    if "death_probability" in block.named:
        yield GROUP_CELLS, cells_from_probabilities(block, frames, work)
    else:
        yield GROUP_CELLS, work.transform("staging/group_cells", frames)


def _stratify(
    block: Hale, data: GroupData, variables: list[str], notes: Notes
) -> dict[str, pd.DataFrame]:
    """The checked frames `group_rows` and `strata`, which sql/staging/group_cells.sql pools."""
    labels = data.labels
    rows = data.values.assign(
        row_stratum=distinct_names(labels[block.by]),
        subgroup=distinct_names(labels[block.groups]),
        labels=as_json(labels[list(dict.fromkeys([*block.groups, *variables]))]),
    )
    strata = labels[block.by].groupby(rows["row_stratum"]).head(1)
    family = rows["row_stratum"]
    if block.pool_years > 1:  # The years of a window need the same bands as one another.
        family = joined(labels[[name for name in block.by if name != block.year_column]])
    problems = Problems()
    with problems.gather():  # A mistyped label shows in both checks, so both are reported.
        Grouping(block, labels.drop_duplicates(), Notes())
    with problems.gather():
        check_bands(rows, family, block, notes)
        check_repeats(rows, block, notes)
    problems.raise_any()
    check_shared_estimates(rows, family, notes)
    frame = pd.DataFrame(
        {
            "row_stratum": rows["row_stratum"],
            "stratum": rows["row_stratum"],
            "by_labels": as_json(strata),
            "year": _years(block, strata, notes),
            "sex": _sexes(block, strata, notes),
        },
        strata.index,
    )
    if block.pool_years > 1:
        frame = _windows(block, strata, frame, notes)
        _note_absences(rows, frame, block.pool_years, notes)
    return {"group_rows": rows, "strata": frame}


def _years(block: Hale, strata: pd.DataFrame, notes: Notes) -> pd.Series:
    if not block.year_column:
        return pd.Series(None, strata.index, "Int64")
    labels = strata[block.year_column]
    years = labels.map(year_of).astype("Int64")
    if block.pool_years > 1 and (odd := labels[years.astype(str) != labels.map(label_key)]).size:
        raise InputError(
            f'`pool_years` needs single years such as 2019, and column "{block.year_column}" has '
            f"{listed(map(repr, odd.unique()))}. Leave `pool_years` out if they are pooled already."
        )
    if (odd := labels[years.isna()]).size:
        notes.add(f"The marts' `year` is empty for {listed(odd.unique())}: it is not understood.")
    return years


def _sexes(block: Hale, strata: pd.DataFrame, notes: Notes) -> pd.Series:
    if not block.sex_column:
        return pd.Series(None, strata.index, "string")
    labels = strata[block.sex_column]
    sexes = labels.map(sex_of).astype("string")
    if (odd := labels[sexes.isna()]).size:
        notes.add(
            f"The marts' `sex` is empty for {listed(odd.unique())}, which is not female, male "
            "or both. `stratum` has the label."
        )
    return sexes


def _windows(block: Hale, labels: pd.DataFrame, strata: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Each year once for every full window that holds it, under that window's middle year."""
    length, parts = block.pool_years, []
    for place in range(length):
        middle = strata["year"] - place + (length - 1) // 2
        moved = labels.assign(**{str(block.year_column): middle.astype(str)})
        parts.append(strata.assign(year=middle, stratum=joined(moved), by_labels=as_json(moved)))
    windows = pd.concat(parts, ignore_index=True)
    windows = windows[windows.groupby("stratum")["year"].transform("size") == length]
    if windows.empty:
        raise InputError(
            f"`pool_years` is {length}, and no {length} years in a row are in the data "
            f"({listed(sorted(strata['year'].unique()))}). Lower it, or widen `where`."
        )
    notes.add(
        f"Years are pooled in windows of {length}, each named by its middle: "
        f"{windows['year'].min()} to {windows['year'].max()}. Partial windows are left out."
    )
    if unused := sorted(set(strata["row_stratum"]) - set(windows["row_stratum"])):
        notes.warn(
            "year_left_out", f"No full window of years holds {listed(unused)}, which is left out."
        )
    return windows


def _note_absences(rows: pd.DataFrame, windows: pd.DataFrame, length: int, notes: Notes) -> None:
    present = rows[["row_stratum", "subgroup"]].drop_duplicates().merge(windows)
    years = present.groupby(["subgroup", "stratum"]).size()
    if partial := [f'"{group}" in {stratum}' for group, stratum in years.index[years < length]]:
        notes.warn(
            "uneven_pooling",
            f"Some years are missing from the window of the group {listed(partial)}.",
        )
