"""The examples in docs/python.md were worked by hand. These are the cases that they leave out."""

import doctest

import pandas as pd
import pytest
from pytest import approx
from sandbox import CHECKOUT

import lifeyears

RATES = pd.DataFrame({"age": [60, 70, 80], "death_rate": [0.01, 0.04, 0.125]})
PLACES = pd.DataFrame({"risk": [0.1, 0.2], "income": [5, 0]}, index=["A", "B"])


def test_the_documented_examples_give_the_documented_results():
    result = doctest.testfile(str(CHECKOUT / "docs/python.md"), module_relative=False)
    assert result.attempted > 10
    assert not result.failed


def test_counts_in_any_order_give_the_table_of_their_rates_and_are_not_changed():
    counts = pd.DataFrame({"age": [80, 60, 70], "deaths": [125, 10, 40], "population": 1000})
    before = counts.copy()
    with pytest.warns(UserWarning, match="5,000 person-years"):
        expectancy = lifeyears.life_table(counts)["life_expectancy"]
    assert expectancy.tolist() == approx([200 / 21 + 19 / 21 * 41 / 3, 41 / 3, 8])
    assert counts.equals(before)


def test_a_column_of_sex_chooses_the_infants_rule():
    boys = pd.DataFrame({"age": [0, 1], "death_rate": [0.1, 0.02], "sex": "M"})
    with pytest.warns(UserWarning, match="seems to stop at age 1"):
        risk = lifeyears.life_table(boys)["death_probability"][0]
    assert risk == approx(0.1 / (1 + (1 - 0.29915) * 0.1))


def test_an_assumption_is_a_warning():
    risks = pd.DataFrame({"age": [60, 65, 70, 75], "death_probability": [0.05, 0.08, 0.13, 1]})
    with pytest.warns(UserWarning, match="extrapolated"):
        lifeyears.life_table(risks)


@pytest.mark.filterwarnings("ignore:The table for the data frame seems to stop")
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lifeyears.life_table(RATES.assign(death_rate=-1)), "death_rate is negative"),
        (lambda: lifeyears.life_table(pd.concat([RATES, RATES])), "an age stands twice"),
        (lambda: lifeyears.life_table(RATES.assign(death_rate=[10, 40, 125])), "per 1,000"),
        (lambda: lifeyears.life_table(RATES.assign(deaths=900, population=20)), "in persons"),
        (lambda: lifeyears.life_table(RATES.assign(death_rate=[0.1, "x", 0.2])), "in the rows 1"),
        (lambda: lifeyears.life_table(RATES.rename(columns={"death_rate": "m"})), "name a column"),
        (lambda: lifeyears.life_table(RATES.assign(sex=["F", "M", "M"])), "`sex` is F and M"),
        (lambda: lifeyears.sullivan(lifeyears.life_table(RATES)[:2], [1, 1]), "lacks some ages"),
        (lambda: lifeyears.sullivan(lifeyears.life_table(RATES), [1, "x", 1]), "needs 3 numbers"),
        (lambda: lifeyears.frontier(PLACES.iloc[[0, 0]], risk="risk", inputs="risk"), "of its own"),
        (lambda: lifeyears.inequality(PLACES, value="risk", population="risk", kolm=-1), "from 0"),
        (lambda: lifeyears.sullivan(lifeyears.life_table(RATES), [90, 80, 70]), "none above 1"),
        (lambda: lifeyears.frontier(PLACES, risk="risk", inputs="income"), "in the rows B"),
        (lambda: lifeyears.inequality(PLACES, value="rsk", population="income"), 'mean "risk"'),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(lifeyears.InputError, match=message):
        call()
