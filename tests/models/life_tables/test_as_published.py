"""A source's spare columns, and its tables held against one another."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies
from pytest import approx
from samples import gompertz_rates, own_life_tables

from lifeyears.models.life_tables.building import build_life_tables
from lifeyears.models.life_tables.comparing import compare_tables
from lifeyears.notes import Notes
from lifeyears.problems import InputError


def office_table():
    """Single years to 120, worked out here with deaths at mid-year, as an office prints them."""
    ages = np.arange(121.0)
    rate = np.minimum(gompertz_rates(ages, 1.5), 2)
    risk = np.append((rate / (1 + rate / 2))[:-1], 1)
    alive = 100_000 * np.append(1, np.cumprod(1 - risk[:-1]))
    lived = alive * (1 - risk / 2)
    # The rate reaches 2, and so the risk 1, before the last age. Nobody is left after that.
    left = np.divide(lived[::-1].cumsum()[::-1], alive, out=np.full(121, np.nan), where=alive > 0)
    return pd.DataFrame(
        {
            "age_start": ages,
            "death_rate": rate.round(6),
            "death_probability": risk.round(6),
            "survivors": alive.round(),
            "person_years": lived.round(),
            "life_expectancy": left.round(2),
            "population": 50_000.0,
            "deaths": (50_000 * rate).round(),
        }
    ).assign(location="BOL", year=2010, sex="female")


OFFICE = office_table()


def built(rows, columns=None, **keys):
    """The first stack's life expectancies, and the warnings."""
    notes = Notes()
    if columns:
        rows = rows[["location", "year", "sex", "age_start", *columns]]
    found = build_life_tables(rows, notes, **keys)
    compare_tables(pd.concat([each.summary() for each in found], ignore_index=True), notes)
    said = "\n".join(f"{each.kind}: {each.note}" for each in notes.taken if each.is_warning)
    return found[0].central.life_expectancy[0], said


@pytest.mark.parametrize("last_age", [80, 100])
@pytest.mark.parametrize(
    "columns",
    [
        ["survivors", "person_years"],
        ["death_rate", "death_probability", "survivors"],
        ["death_probability"],
        ["death_rate", "death_probability", "survivors", "person_years", "deaths", "population"],
    ],
)
def test_a_table_that_is_cut_off_keeps_its_printed_life_expectancy(last_age, columns):
    expectancy, said = built(OFFICE[: last_age + 1], [*columns, "life_expectancy"])
    assert expectancy[:91] == approx(OFFICE["life_expectancy"][: last_age + 1][:91], abs=0.01)
    assert said == ""


@pytest.mark.parametrize("columns", [["survivors", "person_years"], ["death_rate"]])
def test_one_that_is_cut_off_with_no_life_expectancy_is_warned_of(columns):
    assert "seems to stop at age 80, with 29% still alive" in built(OFFICE[:81], columns)[1]


def test_empty_rows_after_the_end_are_no_missing_values():
    rows = OFFICE[:106].copy()
    rows.loc[101:, ["death_probability", "life_expectancy"]] = np.nan
    expectancy, _ = built(rows, ["death_probability", "life_expectancy"])
    assert expectancy == approx(OFFICE["life_expectancy"][:101], abs=0.01)


@pytest.mark.parametrize(
    ("columns", "wrong", "factor"),
    [
        (["survivors", "person_years"], "life_expectancy", 1.002),
        (["survivors", "person_years"], "death_rate", 1.2),
        (["survivors", "person_years"], "deaths", 3),
        (["deaths", "population"], "death_rate", 0.5),
        (["death_rate"], "death_probability", 0.8),
        (["death_rate"], "survivors", 0.9),
    ],
)
def test_a_spare_column_that_contradicts_the_table_is_named(columns, wrong, factor):
    rows = OFFICE[:101].copy()
    rows.loc[60, wrong] = np.round(rows.loc[60, wrong] * factor, 6)
    rows = rows.assign(age_end=np.nan)
    spare = {wrong, "life_expectancy", *(["population"] if wrong == "deaths" else [])}
    said = built(rows, list({*columns, *spare}))[1]
    assert f"columns_disagree: The table for BOL, 2010, female gives {wrong} as" in said
    assert "at age 60" in said


def test_a_last_rate_that_has_slipped_is_not_hidden_by_closing():
    rows = OFFICE[:86].copy()
    rows.loc[85, "death_rate"] /= 10
    assert "gives life_expectancy as" in built(rows, ["death_rate", "life_expectancy"])[1]


def test_years_lived_are_read_as_shares_when_none_passes_one():
    rows = OFFICE[:3].assign(age_start=[0, 10, 20], death_rate=[0.2 / 8.8, 0.4 / 6, 1 / 8])
    # Of 100 born, 20 die at 4 on average, 40 at 15, and 40 at 28.
    for lived in ([4, 5, 8], [0.4, 0.5, 1]):
        expectancy, _ = built(rows.assign(years_lived=lived), ["death_rate", "years_lived"])
        assert expectancy == approx([18, 11.5, 8])


def tables(levels, year=2010):
    return own_life_tables(levels, year).rename(columns={"age": "age_start"})


def test_a_jump_between_years_is_warned_of_once_for_the_source():
    calm = [tables({"BOL": 2, "PER": 1}, year) for year in (2008, 2009)]
    assert built(pd.concat([*calm, tables({"BOL": 2.2, "PER": 1})]))[1] == ""
    said = built(pd.concat([*calm, tables({"BOL": 5, "PER": 1})]))[1]
    assert said.startswith("jump_between_years: Life expectancy jumps")
    assert "in 1 place" in said
    assert "in 2009 to" in said


def test_a_table_for_both_sexes_must_lie_between_theirs():
    rows = tables({"BOL": 2})
    women = rows.query("sex == 'female'")
    for factor, said in ((1.15, False), (2.3, True)):
        both = women.assign(sex="both", death_rate=factor * women["death_rate"])
        assert ("which is not between" in built(pd.concat([rows, both]))[1]) == said


def test_the_sexes_deaths_must_add_up_to_the_total():
    rows = tables({"BOL": 2}).assign(population=1e5)
    rows["deaths"] = rows.pop("death_rate") * 1e5
    both = rows.groupby(["location", "year", "age_start"], as_index=False)[["deaths", "population"]]
    assert built(pd.concat([rows, both.sum().assign(sex="both")]))[1] == ""
    assert "add up to" in built(pd.concat([rows, both.mean().assign(sex="both")]))[1]


def test_swapped_sexes_are_warned_of():
    rows = tables({"BOL": 2}).replace({"sex": {"male": "female", "female": "male"}})
    assert built(rows)[1].startswith("men_outlive_women")


@pytest.mark.parametrize("rate", [-0.1, np.nan, 1e-4])
def test_an_impossible_table_is_refused_or_else_left_out_with_a_warning(rate):
    rows = tables({"BOL": 2, "PER": 1})
    rows.loc[rows.index[-1], "death_rate"] = rate
    with pytest.raises(InputError, match="PER, 2010, male"):
        built(rows)
    notes = Notes()
    [kept] = build_life_tables(rows, notes, leave_out=True)
    assert sorted(kept.keys["location"]) == ["BOL", "BOL", "PER"]
    [warning] = notes.taken
    assert (warning.kind, warning.location, warning.is_warning) == ("table_left_out", "PER", True)


def test_ages_at_which_survivors_round_to_nothing_keep_their_life_expectancy():
    columns = ["death_probability", "survivors", "person_years", "life_expectancy"]
    assert OFFICE["survivors"][110] == 0
    expectancy, said = built(OFFICE[:111], columns)
    assert expectancy == approx(OFFICE["life_expectancy"][:111], abs=0.01)
    assert said == ""


MISTAKES = {
    "per hundred": lambda rows, _: rows.assign(death_rate=rows["death_rate"] / 100),
    "ten times": lambda rows, _: rows.assign(death_rate=rows["death_rate"] * 10),
    "sexes swapped": lambda rows, _: rows.assign(sex=rows["sex"].to_numpy()[::-1]),
    "rows doubled": lambda rows, _: pd.concat([rows, rows]),
    "a row dropped": lambda rows, at: rows.drop(index=at),
    "a missing code": lambda rows, at: rows.assign(
        death_rate=rows["death_rate"].mask(rows.index == at, -999)
    ),
    "a slipped point": lambda rows, at: rows.assign(
        death_rate=rows["death_rate"] * np.where(rows.index == at, 10, 1)
    ),
    "ages as codes": lambda rows, _: rows.assign(age_start=rows.index % 19),
    "probabilities": lambda rows, _: rows.assign(
        death_rate=(1 - np.exp(-5 * rows["death_rate"])).mask(rows["age_start"] == 85, 1)
    ),
}


@pytest.mark.parametrize("mistake", MISTAKES)
@settings(max_examples=4)
@given(level=strategies.floats(1, 4), row=strategies.integers(3, 18))
def test_an_ordinary_mistake_changes_nothing_or_is_refused_or_warned_of(mistake, level, row):
    rows = tables({"BOL": level})
    right, said = built(rows)
    assert said == ""
    with suppress(InputError):
        found, said = built(MISTAKES[mistake](rows, row))
        assert said or found == approx(right)


def test_survivors_that_run_out_of_digits_still_give_the_younger_ages():
    office = OFFICE[:111].copy()
    office.loc[0, "person_years"] -= 150  # Infants die early, which e to two decimals cannot show.
    columns = ["death_probability", "survivors", "person_years", "life_expectancy"]
    notes = Notes()
    [found] = build_life_tables(office[["location", "year", "sex", "age_start", *columns]], notes)
    lived, table = office["person_years"].to_numpy(), found.central[0]
    assert 100_000 * table.person_years[:80] == approx(lived[:80], abs=1)
    assert table.life_expectancy[0] == approx(lived.sum() / 100_000, abs=1e-6)
    assert table.life_expectancy[-5:] == approx(office["life_expectancy"][-5:], abs=0.01)
    assert not any(each.is_warning for each in notes.taken)
