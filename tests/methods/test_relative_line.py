import numpy as np
import pytest
from pytest import approx

from lifeyears.methods.bootstrap import multipliers
from lifeyears.methods.ranks import correlation, rank
from lifeyears.methods.relative_line import Ranking


def totals_under(line, welfare, weight, cell):
    shortfall = np.clip(1 - welfare / line, 0, 1)
    measures = (welfare < line, shortfall, shortfall**2)
    return np.stack([np.bincount(cell + 1, weight * each, 4)[1:] for each in measures])


@pytest.mark.parametrize("people", [30, 5000])
def test_each_replicates_line_and_totals_are_those_found_from_scratch(people):
    random = np.random.default_rng(people)
    unit = random.integers(0, 8, people)
    welfare = np.round(random.lognormal(3 + unit / 4, 0.6)) - 8
    order = welfare.argsort()
    welfare, unit = welfare[order], unit[order]
    weight, cell = random.integers(1, 4, people).astype(float), random.integers(-1, 3, people)
    ranking = Ranking(welfare, weight, unit, 8)
    line = 0.6 * ranking.median(np.ones(8))
    for multiplier in next(multipliers(np.arange(8) // 2, 40, random)):
        drawn = weight * multiplier[unit]
        median = np.median(np.repeat(welfare, drawn.astype(int)))
        assert ranking.median(multiplier) == median
        before = totals_under(line, welfare, drawn, cell)
        after = ranking.moved(before, line, 0.6 * median, multiplier, cell)
        assert after == approx(totals_under(0.6 * median, welfare, drawn, cell))


def test_ties_share_a_rank_and_a_constant_has_no_correlation():
    assert rank(np.array([3.0, 9, 3, 1])).tolist() == [2.5, 1, 2.5, 4]
    found = correlation(np.array([[1.0, 2, 3], [0.1, 0.1, 0.1]]), np.array([1.0, 3, 2]))
    assert found == approx([0.5, np.nan], nan_ok=True)
