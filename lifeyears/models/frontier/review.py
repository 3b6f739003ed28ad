"""What a reviewer would say of a block's frontiers, over all its years."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lifeyears.contracts.mortality import FRONTIER_PLACES
from lifeyears.methods.realization import age_at_death
from lifeyears.models.frontier.outliers import note_outlying_inputs
from lifeyears.models.frontier.places import PLACE, tables_held
from lifeyears.models.frontier.populations import note_thousands, note_totals
from lifeyears.models.frontier.sample import Sample, fitted, sampled_years
from lifeyears.models.frontier.years import years_by_place
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.project.mortality import Frontier


def review(block: Frontier, work: Work) -> Iterator[Piece]:
    """It leaves notes, and makes no table."""
    places = work.read(FRONTIER_PLACES).set_index(PLACE)
    fits = list(fitted(block, sampled_years(work), work))
    years, frontiers = zip(*fits, strict=True)
    flags = {
        "it is the poorest peer, and so its own frontier: its RCPLY means nothing": [
            places["is_poorest"]
        ],
        "it is poorer than every allowed peer, so it has no local frontier and no RCPLY": [
            np.isnan(each.local[0, :, 0]) for each in frontiers
        ],
        "its zero deaths at some ages set a frontier. `min_population` can bar small places": [
            each.may_be_peer & (each.tables.death_probability == 0).any(axis=(0, 2))
            for each in years
        ],
    }
    for sentence, applies in flags.items():
        for location, when in years_by_place(pd.Series(np.concatenate(applies), places.index)):
            work.notes.add(f"For {when}, {sentence}.", location)
    _note_oldest_ages(block, years, work.notes)
    note_outlying_inputs(block, fits, work.notes)
    counted = tables_held(work, "population").set_index(PLACE)["population"].sort_index()
    note_totals(years, counted, work.notes)
    if block.population:
        note_thousands(block.population, years, counted, work.notes)
    return iter(())


def _note_oldest_ages(block: Frontier, years: Sequence[Sample], notes: Notes) -> None:
    if len(open_ages := sorted({int(each.tables.ages[-1]) for each in years})) > 1:
        notes.warn(
            "open_ages_differ",
            f"The years' tables end at different ages ({listed(open_ages)}), so their results do "
            f"not compare. Close them all with open_age = {open_ages[0]}.",
        )
    oldest = max(
        age_at_death(each.tables, within_interval=block.is_within_interval).max(
            where=each.tables.deaths > 0, initial=0
        )
        for each in years
    )
    if oldest > block.max_age:
        notes.add(
            f"Ages at death reach {oldest:.1f}, above `max_age` ({block.max_age:g}), which AAD's "
            "Wagstaff and Erreygers indices take as the longest life. Nothing is capped, so they "
            "can pass 1, and Wagstaff's is NULL where the mean reaches the bound."
        )
