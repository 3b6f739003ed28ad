import numpy as np
from pytest import approx

from lifeyears.methods.life_table import LifeTable
from lifeyears.methods.realization import Scores, age_at_death, frontier_table, realized


def test_indices_match_the_papers_six_people():
    found = Scores(np.array([0.4, 0.4, 0.6, 0.8, 1, 1]), np.full(6, 1 / 6), top=1).statistics()
    assert found == approx(
        {"mean": 0.7, "gini": 0.198, "wagstaff": 0.661, "erreygers": 0.556}, abs=5e-4
    )


def test_wagstaffs_index_is_undefined_when_everyone_is_at_the_bound():
    found = Scores(np.ones(3), np.full(3, 1 / 3), top=1).statistics()
    assert np.isnan(found["wagstaff"])
    assert found["gini"] == 0


def test_avoidable_deaths_score_their_age_over_the_frontiers():
    table = LifeTable(np.array([0.0, 10]), np.array([[0.3, 1]]), np.array([[5.0, 40]]))
    frontier = frontier_table(table, np.array([[0.1, 1]]))
    potential = 0.1 * 5 + 0.9 * 50
    within = realized(table, age_at_death(table, within_interval=True), frontier)
    at_start = realized(table, age_at_death(table, within_interval=False), frontier)
    assert within.statistics()["mean"] == approx(0.8 + 0.2 * 5 / potential)
    assert at_start.statistics()["mean"] == approx(0.8)


def test_a_death_later_than_the_frontier_offers_scores_one():
    ages = np.array([90.0, 95])
    table = LifeTable(ages, np.array([[0.99, 1]]), np.array([[4.0, 1]]))
    frontier = LifeTable(ages, np.array([[0.9, 1]]), np.array([[2.0, 1]]))
    assert realized(table, age_at_death(table, within_interval=True), frontier).mean == approx(1)


def test_both_sexes_are_two_equal_cohorts():
    found = (
        Scores(np.array([[80.0], [60]]), np.ones((2, 1)), 100).pooled(0, np.ones(2)).statistics()
    )
    assert (found["mean"], found["gini"]) == approx((70, 10 / 140))


def test_the_gini_of_unsorted_scores_is_half_their_relative_mean_difference():
    random = np.random.default_rng(1)
    score, share = random.random((3, 2, 7)).round(1), random.dirichlet(np.ones(7), (3, 2))
    pairs = abs(score[..., None] - score[..., None, :]) * share[..., None] * share[..., None, :]
    expected = pairs.sum((-1, -2)) / (2 * (score * share).sum(-1))
    assert Scores(score, share, top=1).statistics()["gini"] == approx(expected)
