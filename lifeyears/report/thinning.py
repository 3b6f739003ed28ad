"""Which rows a table keeps when it is too large for the page, and how its figures say so."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil

import pandas as pd


@dataclass(frozen=True)
class Spare:
    """A column of which a figure can do with evenly spaced values."""

    column: str
    share: str
    """What is left, in words, with a place for the step."""

    def turns(self, keys: pd.DataFrame) -> pd.Series:
        """Each row's value, counted from 0. Years count back from their analysis's latest."""
        is_year = self.column == "year"
        values = keys.groupby("analysis")["year"] if is_year else keys[self.column]
        return values.rank(method="dense", ascending=not is_year).fillna(1).astype(int) - 1

    def count(self, keys: pd.DataFrame) -> int:
        return max(self.turns(keys), default=0) + 1


YEARS = Spare("year", "one year in {}")
OWN_YEARS = Spare("recency", "one in {} of each place’s years")
PLACES = Spare("place", "one place in {}")
AREAS = Spare("area", "one population in {}")
AGES = Spare("age_start", "one age band in {}")


def thin(
    keys: pd.DataFrame, spares: Sequence[Spare], factor: int, opening: Mapping[str, object]
) -> tuple[pd.DataFrame, str]:
    """About one key in `factor`, with those that the section opens on, and a sentence to say so.

    A later column is thinned only when the earlier are down to one value.
    """
    shares = []
    for spare in spares:
        if (step := min(factor, spare.count(keys))) > 1:
            is_opening = keys[spare.column].isin([opening.get(spare.column)])
            keys = keys[(spare.turns(keys) % step == 0) | is_opening]
            shares.append(spare.share.format(step))
            factor = ceil(factor / step)
    shown = f"{' and '.join(shares)} {'is' if len(shares) == 1 else 'are'} shown"
    return keys, f"To keep this file small, {shown}; the database has all." if shares else ""
