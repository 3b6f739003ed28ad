import numpy as np
import pytest
from samples import ABRIDGED, gompertz_rates

from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.findings import Names
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.life_tables.plausibility import by_chance, judge, judge_sexes
from lifeyears.notes import Notes

RATES = gompertz_rates()
NAMES = Names(lambda table: f"the group {table}")


def warnings_of(rates, ages=ABRIDGED, **known):
    notes, rates = Notes(), np.atleast_2d(rates)
    axes = {"group": range(len(rates)), "age_start": ages}
    judge(Mortality.from_rates(Drawn.of(rates, axes)), NAMES, notes, **known)
    return "\n".join(f"{each.kind}: {each.note}" for each in notes.taken)


def slipped(age, factor):
    return np.where(age == ABRIDGED, factor, 1) * RATES


def test_tables_from_the_best_to_the_worst_of_ordinary_years_raise_nothing():
    assert warnings_of([gompertz_rates(level=level) for level in (0.6, 1, 3, 6)]) == ""


@pytest.mark.parametrize(
    ("rates", "ages", "said"),
    [
        (RATES / 10, ABRIDGED, "at age 85, where at most 18 is expected, and of 1"),
        (RATES * 10, ABRIDGED, "at age 85, where at least 1 is expected"),
        (slipped(85, 0.1), ABRIDGED, "at age 85, where at most 18"),
        (slipped(50, 10), ABRIDGED, "at age 50, between"),
        (slipped(60, 0.1), ABRIDGED, "at age 60, between"),
        (RATES, np.arange(19.0), "if the ages are codes"),
        (RATES[::-1], ABRIDGED, "times that at 20-49"),
        (np.append(1 - np.exp(-5 * RATES[:-1]), 1), ABRIDGED, "name it death_probability"),
        (np.append(RATES[2:], [0.2, 0.3]), ABRIDGED, "infant death rate that is 1 times"),
        (np.delete(RATES, 1), ABRIDGED[1:], "the first year is age 0"),
    ],
)
def test_an_ordinary_mistake_is_named(rates, ages, said):
    assert said in warnings_of(rates, ages)


def test_the_worst_table_is_named_and_the_others_counted():
    said = warnings_of([RATES, RATES / 8, RATES / 10])
    assert "implausible_life_expectancy: The group 2 (like 1 other) has" in said


def test_a_small_populations_chance_is_no_fault():
    people = np.full((300, len(ABRIDGED)), 3000)
    deaths = np.random.default_rng(1).poisson(people * RATES).astype(float)
    assert warnings_of(deaths / people, deaths=deaths) == ""


def test_a_projection_may_pass_todays_longest_lives():
    assert "at most" in warnings_of(RATES / 2.8, years=np.array([2020]))
    assert warnings_of(RATES / 2.8, years=np.array([2100])) == ""


@pytest.mark.parametrize(
    ("male", "deaths", "said"),
    [
        ([75, 55, 42], np.nan, ""),
        ([85, 65, 38], np.nan, "Men outlive women in 2 of 3 pairs of tables, by up to 5.0 years"),
        ([83, 55, 38], np.nan, "The group 0 has men outliving women, by 83.0 years to 80.0"),
        ([83, 55, 38], 100, ""),
    ],
)
def test_men_who_outlive_women_are_warned_of_where_it_is_not_known_to_happen(male, deaths, said):
    notes, chance = Notes(), by_chance(*np.full((2, 3), deaths))
    judge_sexes(np.array([80, 60, 40]), np.array(male), NAMES, notes, chance)
    assert [each.note[: len(said)] for each in notes.taken] == [said] * bool(said)


def test_an_open_rate_of_one_is_no_fault_if_it_was_derived():
    rates = np.append(RATES[:-1], 1)
    assert "exactly 1" in warnings_of(rates)
    assert "exactly 1" not in warnings_of(rates, from_rates=False)
