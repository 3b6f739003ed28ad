import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from samples import ABRIDGED, gompertz_rates
from scipy.integrate import quad

from lifeyears.methods.separation import (
    from_probabilities,
    from_rates,
    with_probabilities,
    with_rates,
    years_lived,
)


@pytest.mark.parametrize(
    ("sex", "infant_rate", "infant", "child"),
    [
        ("male", 0.01, 0.1293355, 1.62284),
        ("male", 0.024, 0.10656504, 1.583416),
        ("male", 0.05, 0.1913305, 1.5102),
        ("male", 0.12, 0.29915, 1.352),
        ("female", 0.01, 0.1284773, 1.50682),
        ("female", 0.018, 0.11652602, 1.494676),
        ("female", 0.05, 0.2407145, 1.4461),
        ("female", 0.12, 0.31411, 1.361),
        ("both", 0.12, 0.30663, 1.3565),
    ],
)
def test_children_follow_andreev_kingkade_and_coale_demeny(sex, infant_rate, infant, child):
    rates = np.full(len(ABRIDGED), infant_rate)
    assert years_lived(ABRIDGED, rates, sex)[:4] == approx([infant, child, 2.5, 2.5])


def test_adults_follow_greville_except_beside_a_zero_rate():
    ages = np.arange(10.0, 45, 5)
    rates = np.array([0.01, 0.02, 0.04, 0, 0.5, 1.0, 1.1])
    lived = years_lived(ages, rates, "male")
    assert lived[1] == approx(2.5 - 25 / 12 * (0.02 - 0.1386294))
    assert lived[[0, 2, 4, 5]] == approx([2.5, 2.5, 2.5, 0.97])


def test_a_first_band_of_five_years_takes_one_year():
    assert years_lived(np.array([0.0, 5, 10]), np.full(3, 0.01), "female")[0] == 1


@given(st.floats(0.2, 4), st.sampled_from(["female", "male", "both"]))
def test_probabilities_give_back_the_rates_that_made_them(level, sex):
    rates = gompertz_rates(level=level)
    table = from_rates(ABRIDGED, rates, sex)
    inverted = from_probabilities(ABRIDGED, table.death_probability, sex, 1 / rates[-1])
    assert inverted.death_rate == approx(rates)


def test_draws_of_a_table_follow_the_rules_that_made_it():
    rates = gompertz_rates(level=np.array([[0.9], [1.1]]))
    rates[:, -1] = gompertz_rates()[-1]
    central, drawn = (from_rates(ABRIDGED, each, "male") for each in (gompertz_rates(), rates))
    assert with_rates(central, rates, "male").years_lived == approx(drawn.years_lived)
    from_risks = with_probabilities(central, drawn.death_probability, "male")
    assert from_risks.life_expectancy == approx(drawn.life_expectancy, abs=0.01)


def test_an_extrapolated_open_interval_matches_the_gompertz_integral():
    def survival(start, years):
        return np.exp(-3e-5 / 0.095 * np.exp(0.095 * start) * np.expm1(0.095 * years))

    ages = np.arange(50.0, 86)
    risk = np.where(ages < 70, 0.05, 1 - survival(ages, 1))  # Only the last 15 years count.
    table = from_probabilities(ages, risk, "male")
    assert table.life_expectancy[-1] == approx(quad(lambda t: survival(85, t), 0, 60)[0], abs=0.01)


@pytest.mark.parametrize("ages", [ABRIDGED, ABRIDGED[:2], ABRIDGED[10:], np.arange(100.0)])
def test_a_stack_of_tables_that_settle_at_different_speeds_is_inverted(ages):
    rates = gompertz_rates(ages, np.geomspace(0.1, 4, 12).reshape(3, 4, 1))
    risk = from_rates(ages, rates, "male").death_probability
    inverted = from_probabilities(ages, risk, "male", 1 / rates[..., -1])
    assert inverted.death_rate == approx(rates, rel=1e-8)
