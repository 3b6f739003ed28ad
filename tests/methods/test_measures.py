import numpy as np
from pytest import approx
from scipy.stats import entropy

from lifeyears.methods.measures import Distribution, measure_all


def measured(groups):
    return {name: value for name, _, value in measure_all(groups, [2], [0.1])}


def test_measures_of_three_groups_worked_by_hand():
    health, share = np.array([60.0, 80, 70]), np.array([0.5, 0.3, 0.2])
    found = measured(Distribution(health, share, is_ordered=True, reference=2))
    slope, intercept = np.polyfit([0.25, 0.65, 0.9], health, 1, w=np.sqrt(share))
    by_health = np.polyfit([0.25, 0.85, 0.6], health, 1)[0]
    harmonic, kolm = 1 / (share / health).sum(), -10 * np.log(share @ np.exp(-health / 10))
    expected = {
        "mean": 68,
        "absolute_gap": 20,
        "relative_gap": 1 / 3,
        "difference": 10,
        "ratio": 7 / 6,
        "between_group_variance": 76,
        "between_group_standard_deviation": np.sqrt(76),
        "coefficient_of_variation": np.sqrt(76) / 68,
        "mean_difference_from_mean_weighted": 8,
        "mean_difference_from_mean_unweighted": 22 / 3,
        "mean_difference_from_reference_weighted": 8,
        "mean_difference_from_reference_unweighted": 20 / 3,
        "mean_difference_from_best_unweighted": 10,
        "index_of_disparity_weighted": 8 / 68,
        "index_of_disparity_unweighted": 22 / 3 / 68,
        "theil": entropy(share * health, share),
        "mean_log_deviation": entropy(share, share * health),
        "absolute_concentration": 2 * (-7.5 + 3.6 + 5.6),
        "attributable_fraction": 2 / 68,
        "attributable_risk": 2,
        "mean_difference_from_best_weighted": 12,
        "sii_by_health": by_health,
        "rii_by_health": by_health / 68,
        "sii": slope,
        "rii_mean": slope / 68,
        "rii_ratio": (intercept + slope) / intercept,
        "gini": (0.15 * 20 + 0.1 * 10 + 0.06 * 10) / 68,
        "concentration": 2 * (-7.5 + 3.6 + 5.6) / 68,
        "atkinson_ede": harmonic,
        "atkinson_index": 1 - harmonic / 68,
        "kolm_ede": kolm,
        "kolm_index": 68 - kolm,
    }
    assert found == approx(expected)


def test_without_an_order_the_top_is_the_healthiest_and_with_one_it_may_be_below_the_mean():
    health, share = np.array([80.0, 60]), np.array([0.25, 0.75])
    names = ["difference", "ratio", "attributable_risk"]
    unordered, ordered = (measured(Distribution(health, share, each)) for each in (False, True))
    assert [unordered[name] for name in names] == approx([20, 4 / 3, 15])
    assert [ordered[name] for name in names] == approx([-20, 3 / 4, 0])
