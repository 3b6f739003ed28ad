"""Years in the sentences of notes and refusals."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from lifeyears.problems import InputError, listed


def require_years(key: str, asked: list[int] | None, holder: str, held: Collection[int]) -> None:
    if absent := sorted(set(asked or ()) - set(held)):
        raise InputError(
            f"`{key}` asks for {listed(absent)}, but {holder} holds {years_text(held)}."
        )


def years_by_place(applies: pd.Series) -> Iterator[tuple[str, str]]:
    """Each location for which a series by year and location is ever true, and the years."""
    years: dict[str, list[int]] = {}
    for year, location in applies.index[applies]:
        years.setdefault(location, []).append(year)
    return ((location, years_text(each)) for location, each in years.items())


def years_text(years: Iterable[int]) -> str:
    """Years for a sentence, with runs shortened: "1990 and 2000–2013"."""
    ordered = np.unique(list(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return listed((f"{run[0]}–{run[-1]}" if len(run) > 1 else run[0] for run in runs), None)
