import numpy as np
import pytest
from pytest import approx

from lifeyears.methods.bootstrap import merge_lonely_strata, multipliers, unit_table
from lifeyears.methods.prevalence import AGE_BANDS, bands_of_intervals, shares


def test_replicates_have_the_mean_and_variance_of_stratified_sampling():
    stratum = np.array([2, 0, 0, 1, 2, 1, 1, 2, 2])
    totals = np.array([3.0, 10, 14, 1, 9, 7, 2, 4, 20])
    replicates = (
        np.concatenate(list(multipliers(stratum, 200_000, np.random.default_rng(1)))) @ totals
    )
    variance = sum(
        (stratum == each).sum() * totals[stratum == each].var(ddof=1) for each in range(3)
    )
    assert replicates.mean() == approx(70, rel=0.002)
    assert replicates.var() == approx(variance, rel=0.01)


@pytest.mark.parametrize("cells", [2, 500], ids=["dense", "sparse"])
def test_all_cells_and_measures_share_each_replicate(cells):
    weight = np.array([1.0, 5, 3])
    table = unit_table(np.arange(3), np.array([0, 0, 1]), [weight, 2 * weight], (3, cells))
    totals = np.array([[1.5, 0, 3]]) @ table
    assert totals[0, [0, 1, cells, cells + 1]] == approx([1.5, 9, 3, 18])
    assert totals.sum() == approx(31.5)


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
    pooled = bands_of_intervals(np.array([0.0, 1, 5, 10, 15, 70, 85]), AGE_BANDS, weight)
    peopled = [np.flatnonzero(column * weight).tolist() for column in pooled.T]
    assert peopled == [[0], [0], [1], [1], list(range(3, 14)), [14, 15, 16], [16]]


def test_a_cell_that_a_replicate_leaves_empty_keeps_its_full_sample_value():
    found = shares(np.array([[3.0], [1], [0]]), np.array([[5.0], [4], [0]]))
    assert found.ravel() == approx([0.6, 0.25, 0.6])
