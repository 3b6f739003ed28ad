import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from lifeyears.methods.bootstrap import merge_lonely_strata, replicate_totals
from lifeyears.methods.prevalence import bands_of_intervals, replicate_shares


def test_replicates_have_the_mean_and_variance_of_stratified_sampling():
    stratum = np.array([2, 0, 0, 1, 2, 1, 1, 2, 2])
    totals = np.array([3.0, 10, 14, 1, 9, 7, 2, 4, 20])
    table = sparse.csr_array(totals[:, None])
    replicates = replicate_totals(table, stratum, 200_000, np.random.default_rng(1))
    variance = sum(
        (stratum == each).sum() * totals[stratum == each].var(ddof=1) for each in range(3)
    )
    assert replicates.mean() == approx(70, rel=0.002)
    assert replicates.var() == approx(variance, rel=0.01)


def test_all_cells_share_each_replicate():
    table = sparse.csr_array(np.array([[1.0, 2], [5, 10], [3, 6]]))
    replicates = replicate_totals(table, np.zeros(3, dtype=int), 20, np.random.default_rng(1))
    assert replicates[:, 1] == approx(2 * replicates[:, 0])
    assert replicates[:, 0].std() > 0


@pytest.mark.parametrize(
    ("stratum", "merged", "lonely"),
    [
        ([0, 0, 1, 2], [0, 0, 1, 1], 2),
        ([0, 0, 0, 1, 2, 2], [0, 0, 0, 2, 2, 2], 1),
        ([0, 0], [0, 0], 0),
    ],
)
def test_lonely_strata_are_pooled_or_join_the_smallest(stratum, merged, lonely):
    found, count = merge_lonely_strata(np.array(stratum))
    assert (found.tolist(), count) == (merged, lonely)


def test_an_interval_takes_the_bands_that_it_spans_or_borrows_a_younger():
    weight = np.ones(17)
    weight[2] = 0
    pooled = bands_of_intervals(np.array([0.0, 1, 5, 10, 15, 70, 85]), weight)
    peopled = [np.flatnonzero(column * weight).tolist() for column in pooled.T]
    assert peopled == [[0], [0], [1], [1], list(range(3, 14)), [14, 15, 16], [16]]


def test_a_cell_that_a_replicate_leaves_empty_keeps_its_full_sample_value():
    shares = replicate_shares(np.array([[1.0], [0]]), np.array([[4.0], [0]]), np.array([0.6]))
    assert shares.ravel() == approx([0.25, 0.6])
