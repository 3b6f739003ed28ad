"""The Rao–Wu (1988) bootstrap for a stratified sample of clusters."""

import numpy as np
from scipy import sparse

from lifeyears.methods import Array, Indices

_PICKS_PER_BLOCK = 500_000
_DENSE_FROM = 0.1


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


def replicate_totals(
    totals: sparse.csr_array, stratum: Indices, replicates: int, random: np.random.Generator
) -> Array:
    """Column sums of a PSU × cell table in each replicate. Every stratum needs two PSUs.

    A replicate draws one PSU fewer than each stratum has, with replacement, and rescales.
    """
    _, sizes = np.unique(stratum, return_counts=True)
    rescale = sparse.diags_array(np.repeat(sizes / (sizes - 1), sizes))
    table = rescale @ totals[np.argsort(stratum, kind="stable")]
    units, cells = table.shape
    if table.nnz > _DENSE_FROM * units * cells:
        table = table.toarray()
    first = np.repeat(np.cumsum(sizes) - sizes, sizes - 1)
    choices = np.repeat(sizes, sizes - 1).astype(float)

    result = np.empty((replicates, cells))
    block = max(8, _PICKS_PER_BLOCK // units)
    for start in range(0, replicates, block):
        count = min(block, replicates - start)
        picks = (random.random((count, len(first))) * choices).astype(np.intp)
        picks += first + units * np.arange(count)[:, None]
        times = np.bincount(picks.ravel(), minlength=count * units).reshape(count, units)
        result[start : start + count] = times.astype(float) @ table
    return result
