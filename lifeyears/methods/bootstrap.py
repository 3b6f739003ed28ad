"""The Rao–Wu (1988) bootstrap for a stratified sample of clusters, and other replicates."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from lifeyears.methods import Array, Indices

_PICKS_PER_BLOCK = 500_000
# The share of cells filled from which a dense product is the quicker. A household fills a tenth.
_DENSE_FROM = 0.25
_MOST_DENSE_CELLS = 16_000_000


def merge_lonely_strata(stratum: Indices) -> tuple[Indices, int]:
    """Each PSU's stratum once none has a single PSU, and how many had one.

    Such strata are pooled. One left alone joins the smallest other stratum.
    """
    _, stratum, sizes = np.unique(stratum, return_inverse=True, return_counts=True)
    lonely = np.flatnonzero(sizes == 1)
    if len(lonely) > 1:
        stratum[np.isin(stratum, lonely)] = lonely[0]
    elif len(lonely) == 1 and len(sizes) > 1:
        stratum[stratum == lonely[0]] = np.where(sizes > 1, sizes, np.inf).argmin()
    return stratum, len(lonely)


def multipliers(stratum: Indices, replicates: int, random: np.random.Generator) -> Iterator[Array]:
    """What each replicate multiplies each PSU's weights by, in blocks of replicates × PSUs.

    A replicate draws one PSU fewer than each stratum has, with replacement, and rescales. Every
    stratum needs two PSUs.
    """
    _, stratum, sizes = np.unique(stratum, return_inverse=True, return_counts=True)
    units, rescale = len(stratum), (sizes / (sizes - 1))[stratum]
    by_stratum = np.argsort(stratum, kind="stable")
    is_sorted = (np.diff(stratum) >= 0).all()
    first = np.repeat(np.cumsum(sizes) - sizes, sizes - 1)
    choices = np.repeat(sizes, sizes - 1).astype(float)

    block = max(8, _PICKS_PER_BLOCK // units)
    for start in range(0, replicates, block):
        times = np.empty((min(block, replicates - start), units))
        for row in times:
            picks = (random.random(len(first)) * choices).astype(np.intp) + first
            drawn = np.bincount(picks if is_sorted else by_stratum[picks], minlength=units)
            np.multiply(drawn, rescale, out=row)
        yield times


def unit_table(
    unit: Indices, cell: Indices, measures: list[Array], shape: tuple[int, int]
) -> Array | sparse.csr_array:
    """Totals for distinct pairs of PSU and cell as a table, PSUs × (measures × cells).

    `multipliers(...) @ table` gives its column sums in each replicate. Where households are the
    PSUs, or cells are many, most of it is zero, and it is kept sparse.
    """
    units, cells = shape
    is_small = units * cells * len(measures) <= _MOST_DENSE_CELLS
    if is_small and len(unit) > _DENSE_FROM * units * cells:
        table = np.zeros(units * len(measures) * cells)
        place = unit.astype(np.intp) * len(measures) * cells + cell
        for position, values in enumerate(measures):
            table[position * cells :][place] = values
        return table.reshape(units, -1)
    parts = [
        sparse.csr_array((values[values > 0], (unit[values > 0], cell[values > 0])), shape=shape)
        for values in measures
    ]
    return sparse.hstack(parts, format="csr")


def replicate_scale(method: str, replicates: int, fay: float = 0.5) -> float:
    """c in the variance Σ c·(θ_r − θ)² from a survey's own replicate weights."""
    return {
        "bootstrap": 1 / (replicates - 1),
        "brr": 1 / replicates,
        "fay": 1 / (replicates * (1 - fay) ** 2),
        "jackknife": (replicates - 1) / replicates,
        "successive_difference": 4 / replicates,
    }[method]
