"""The distributions of a `[hale]` block, and each row's subgroup in them."""

import re

import pandas as pd

from lifeyears.methods import Indices
from lifeyears.problems import InputError, listed
from lifeyears.project.health import Hale

JOINER = " / "


def in_each_distribution(block: Hale, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows once for the full crossing and, if they can be pooled, once for each column."""
    columns = {name: f"group{number}" for number, name in enumerate(block.groups)}
    positions = {
        name: _positions(name, rows[column], block.order.get(name))
        for name, column in columns.items()
    }
    distributions = [block.groups]
    if len(block.groups) > 1 and block.columns.population:
        distributions += [[name] for name in block.groups]
    return pd.concat(
        rows.assign(
            stratum="all",
            distribution=JOINER.join(names),
            subgroup=rows[[columns[name] for name in names]].agg(JOINER.join, axis=1),
            position=rows.groupby([positions[name] for name in names]).ngroup(),
            is_ordered=len(names) == 1 and names[0] in block.order,
        )
        for names in distributions
    )


def natural_order(label: str) -> list[str | int]:
    """A sort key under which "decile 2" comes before "decile 10"."""
    parts = re.split(r"(\d+)", label)
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


def _positions(name: str, labels: pd.Series, order: list[str] | None) -> Indices:
    found = sorted(labels.unique(), key=natural_order)
    if order is not None and (lacking := [label for label in found if label not in order]):
        raise InputError(
            f"`order` for {name} lacks the group {listed(map(repr, lacking))}. List every group, "
            "from most to least disadvantaged."
        )
    return labels.map({label: (order or found).index(label) for label in found}).to_numpy()
