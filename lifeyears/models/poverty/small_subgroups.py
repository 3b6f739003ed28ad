"""Subgroups so small that their estimates would tell who is poor. Those are never kept."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lifeyears.models.surveys.tally import CELLS, WEIGHT
from lifeyears.models.surveys.unit_totals import UnitTotals
from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.readers.surveys.people import People

FEWEST_HOUSEHOLDS = 3


def withheld(
    found: UnitTotals,
    people: People,
    counted: tuple[str, Mapping[str, object]],
    min_sample: int,
    notes: Notes,
) -> UnitTotals:
    """The totals, with NaN for each measure of a small subgroup. See `counted_people`."""
    size = np.bincount(found.cell // CELLS, found.people, len(found.subgroups))
    households = found.units.copy()  # Each sampling unit holds a household at least.
    if ((size > 0) & (households < FEWEST_HOUSEHOLDS)).any():
        homes = people.arrays(
            f"{counted[0]} SELECT subgroup, count(DISTINCT (psu, home)) AS households "
            "FROM counted WHERE weight > 0 GROUP BY subgroup",
            **counted[1],
        )
        households[homes["subgroup"]] = homes["households"]
    is_few = (size > 0) & (households < FEWEST_HOUSEHOLDS)
    is_small = (size > 0) & (size < min_sample) & ~is_few
    for reason, is_chosen in (
        ("fewer than three households", is_few),
        (f"fewer than {min_sample:,} people (`min_sample`)", is_small),
    ):
        if labels := [f'"{found.subgroups[each]}"' for each in np.flatnonzero(is_chosen).tolist()]:
            notes.add(
                f"In `groups.{found.dimension}`, the estimates of {listed(labels, 30)} are "
                f"withheld, as they rest on {reason}."
            )
    if not (is_hidden := np.repeat(is_few | is_small, CELLS)).any():
        return found
    totals = {
        name: each if name == WEIGHT else np.where(is_hidden[found.cell], np.nan, each)
        for name, each in found.totals.items()
    }
    replicated = None if found.replicated is None else np.where(is_hidden, 0, found.replicated)
    return replace(found, totals=totals, replicated=replicated)
