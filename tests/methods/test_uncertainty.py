import numpy as np
from pytest import approx

from lifeyears.methods.uncertainty import interval, rates_from_counts, stream, within_bounds


def test_streams_depend_on_the_seed_and_the_name():
    firsts = [stream(*key).random() for key in [(1, "a"), (1, "a"), (2, "a"), (1, "b")]]
    assert firsts[0] == firsts[1]
    assert len(set(firsts)) == 3


def test_the_interval_is_the_middle_95_percent_of_the_defined_draws():
    found = interval(np.append(np.arange(1001.0), np.nan))
    assert (found["lower"], found["upper"]) == approx((25, 975))


def test_the_standard_error_is_the_draws_sample_deviation():
    assert interval(np.array([1.0, 3, 5]))["standard_error"] == approx(2)


def test_the_standard_error_skips_undefined_draws_and_needs_two():
    draws = np.array([[1, 4, np.nan], [np.nan, np.nan, np.nan], [3, np.nan, np.nan]])
    assert interval(draws)["standard_error"] == approx([2**0.5, np.nan, np.nan], nan_ok=True)


def test_probabilities_are_normal_in_their_odds_and_rates_in_their_log():
    value, lower, upper, twice = np.array([[0.5], [0.25], [0.75], [2 * 1.959964]])
    assert within_bounds(value, lower, upper, twice, is_probability=True) == approx(0.9)
    assert within_bounds(value, lower, upper, twice, is_probability=False) == approx(0.5 * 1.5**2)


def test_counted_deaths_vary_as_poisson_and_the_open_interval_never_draws_zero():
    rates = rates_from_counts(np.array([100.0, 1]), np.array([1e4, 10]), 50_000, stream(1))
    assert rates.mean(axis=0) == approx([0.01, 0.1], rel=0.02)
    assert rates.std(axis=0) == approx([0.001, 0.1], rel=0.02)
    assert rates[:, 1].min() > 0


def test_draws_from_bounds_reach_them_at_the_normal_quantiles():
    central, lower, upper = np.array([0.1, 0.0]), np.array([0.08, 0]), np.array([0.15, 0])
    for is_probability in (True, False):
        deviates = np.array([-1.959964, 0, 1.959964])
        draws = within_bounds(central, lower, upper, deviates, is_probability=is_probability)
        assert draws == approx(np.array([lower, central, upper]))
