"""Weighted least squares on a stratified sample of clusters, with Taylor-linearised errors."""

import numpy as np
from scipy import sparse

from lifeyears.methods import Array, Indices


def collinear_columns(design: Array) -> Indices:
    """The columns that take part in some exact linear relation."""
    values, vectors = np.linalg.eigh(design.T @ design)
    relations = vectors[:, values < 1e-11 * values.max()]
    return np.flatnonzero((np.abs(relations) > 1e-6).any(axis=1))


def fit(
    design: Array, weight: sparse.csr_array, total: sparse.csr_array, stratum: Indices
) -> tuple[Array, Array]:
    """The coefficients, and their covariance when units are drawn with replacement in strata.

    `design` has a row for each pattern of covariates. `weight` and `total` are unit × pattern
    tables of summed weights and weighted outcomes. A unit with nobody in the fit still counts.
    The covariance is NaN if a stratum has a single unit.
    """
    from statsmodels.regression.linear_model import WLS

    pattern_weight = weight.sum(axis=0)
    fitted = WLS(total.sum(axis=0) / pattern_weight, design, weights=pattern_weight).fit()
    residuals = total - weight @ sparse.diags_array(design @ fitted.params)
    scores = residuals @ sparse.csr_array(design)

    _, stratum, sizes = np.unique(stratum, return_inverse=True, return_counts=True)
    if sizes.min() < 2:
        return fitted.params, np.full_like(fitted.normalized_cov_params, np.nan)
    units = np.arange(len(stratum))
    sums = sparse.csr_array((np.ones(len(units)), (stratum, units))) @ scores
    spread = scores.T @ sparse.diags_array((sizes / (sizes - 1))[stratum]) @ scores
    spread -= sums.T @ sparse.diags_array(1 / (sizes - 1)) @ sums
    bread = fitted.normalized_cov_params
    return fitted.params, bread @ spread.toarray() @ bread


def replicate_covariance(design: Array, estimate: Array, sums: Array, scales: Array) -> Array:
    """The coefficients' covariance from replicate weights, centred on the full sample's.

    `sums` is replicates × (summed weights, weighted outcomes) × patterns. What a replicate leaves
    undetermined keeps its full-sample value.
    """
    shifts = np.array(
        [
            np.linalg.pinv(design.T * weight @ design, rcond=1e-12, hermitian=True)
            @ (design.T @ (total - weight * (design @ estimate)))
            for weight, total in sums
        ]
    )
    return shifts.T * scales @ shifts
