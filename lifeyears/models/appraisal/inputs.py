"""What both blocks start from: the rows of their file, and a stratum of their `[hale]` block."""

import numpy as np

from lifeyears.models.drawn import SURVEY, Drawn, Sampling
from lifeyears.models.health.distributions import HaleResults
from lifeyears.models.health.subgroups import distinct_names
from lifeyears.models.work import Work
from lifeyears.problems import InputError, listed, suggestion
from lifeyears.project.appraisal import GroupFile, same_column
from lifeyears.readers.group_quantities import GroupRows, read_group_rows
from lifeyears.readers.labels.groups import find_label, joined, natural_order

ByLabels = dict[str, dict[str, str]]
"""Each stratum's label in each `by` column."""


def checked_rows(block: GroupFile, work: Work) -> GroupRows:
    rows = read_group_rows(block, work.files, work.notes, work.scratch)
    work.origins.extend(rows.origins)
    distinct_names(rows.labels)
    rows.check()
    return rows


def with_errors(rows: GroupRows, key: str, sampling: Sampling, *stream: str) -> Drawn:
    """A quantity by group. If it has a standard error, each group has normal draws of its own."""
    names, estimate, draws = joined(rows.labels).tolist(), rows.values[key], None
    if (error := rows.values.get(f"{key}_se")) is not None:
        deviates = [
            sampling.stream(*stream, name).standard_normal(sampling.draws) for name in names
        ]
        draws = estimate + error * np.column_stack(deviates)
    return Drawn.of(estimate, {"subgroup": names}, draws, SURVEY)


def chosen_strata(block: GroupFile, results: HaleResults, but_for: str | None = None) -> ByLabels:
    """The strata with their labels. They agree in every `by` column, `but_for` one."""
    strata = results.strata
    columns = list(next(iter(strata.values())))
    for key, label in block.stratum.items():
        column = same_column(key, columns) or key
        known = _labels(strata, column)
        if (found := find_label(label, known)) is None:
            beside = "" if strata is results.strata else " beside the labels before it"
            raise InputError(
                f"`stratum` leaves no stratum of [hale.{block.hale}]: none has the {column} "
                f'"{label}"{beside}. {suggestion(label, known)}'
            )
        strata = {name: labels for name, labels in strata.items() if labels[column] == found}
    choices = {column: _labels(strata, column) for column in columns if column != but_for}
    if several := {column: known for column, known in choices.items() if len(known) > 1}:
        found = "; ".join(f"{column} has {listed(known)}" for column, known in several.items())
        example = ", ".join(f'"{column}" = "{known[-1]}"' for column, known in several.items())
        raise InputError(
            f"`stratum` leaves several strata of [hale.{block.hale}]: {found}. Choose one, by "
            f"adding {{ {example} }} or the like to `stratum`."
        )
    return strata


def _labels(strata: ByLabels, column: str) -> list[str]:
    return sorted({labels[column] for labels in strata.values()}, key=natural_order)
