"""`[gaps]` blocks, against the life expectancies that other marts hold."""

import pandas as pd
import pytest
from frontier_samples import SOURCES, death_rates, frontier, mart, notes_on, write_world
from pytest import approx
from sandbox import Sandbox

PAIR = ("location", "year", "sex", "comparator")


def gaps(name, between, *keys, source='life_tables = "own"'):
    return "\n".join([f'\n[gaps.{name}]\nbetween = "{between}"', source, *keys, ""])


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    rates = pd.concat([death_rates(2000), death_rates(2010)])
    rates = rates.query("not (location == 'PER' and year == 2000 and sex == 'male')")
    project = write_world(Sandbox(tmp_path_factory.mktemp("gaps")), rates)
    barring = ('population = "people"', "min_population = 100000", "open_age = 70")
    return project.build(
        SOURCES
        + frontier("main", 'solver = "hull"', *barring)
        + gaps("sexes", "sexes")
        + gaps("years", "years", "years = [2010, 2000]")
        + gaps("places", "places", 'reference = "Peru"')
        + gaps("frontier", "frontier", "years = 2010", source='frontier = "main"')
    )


@pytest.mark.parametrize(
    ("name", "column", "other", "count"),
    [("sexes", "sex", "male", 17), ("years", "year", 2000, 25), ("places", "location", "PER", 32)],
)
def test_a_gap_is_the_difference_of_two_life_expectancies(world, name, column, other, count):
    key = list(PAIR[:3])
    expectancy = world.query("FROM marts.life_tables WHERE age_start = 0").set_index(key)
    found = mart(world, "life_expectancy_gaps", name, *PAIR).groupby(list(PAIR))["estimate"].sum()
    pairs = found.index.to_frame(index=False)
    own, others = (
        expectancy["life_expectancy"][pd.MultiIndex.from_frame(each[key])].to_numpy()
        for each in (pairs, pairs.assign(**{column: other}))
    )
    assert found.to_numpy() == approx(own - others)
    assert (len(found), set(pairs["comparator"])) == (count, {str(other)})


@pytest.mark.parametrize("name", ["sexes", "years", "places"])
def test_a_lacking_table_is_named(world, name):
    [note] = notes_on(world, f"gaps.{name}").splitlines()
    assert note.startswith("PER: Left out of the gaps, as it has no life table, for 2000 (")


def test_the_gap_to_a_frontier_arises_only_where_the_risk_is_above_it(world):
    rows = mart(world, "life_expectancy_gaps", "frontier", "comparator", *PAIR[:3], "age_start")
    risks = mart(world, "mortality_frontier", "main", *PAIR[:3], "age_start")
    for name in ("local_frontier", "global_frontier"):
        own = rows.loc[name].join(risks[["death_probability", name]])
        assert ((own["estimate"] < -1e-12) == (own["death_probability"] > own[name] + 1e-14)).all()
    assert rows.index.get_level_values("age_start").max() == 70
    assert set(rows.index.get_level_values("year")) == {2010}
    assert "HTI" in rows.loc["global_frontier"].index
    assert "HTI" not in rows.loc["local_frontier"].index  # It is poorer than every allowed peer.
    assert rows.loc[("local_frontier", "NPL"), "gap"].to_numpy() == approx(0)


def test_tables_are_closed_at_the_lower_age_and_other_bands_are_left_out(project):
    rates = death_rates().query("location in ('JPN', 'USA', 'BOL')")
    rates = rates.query("not (location == 'USA' and age > 80)")
    rates = rates.query("not (location == 'BOL' and age == 1)")
    following = rates.groupby(["location", "sex"])["age"].shift(-1)
    bands = [
        f"{a}-{b - 1:g}" if b == b else f"{a}+"
        for a, b in zip(rates["age"], following, strict=True)
    ]
    write_world(project, rates.assign(age=bands))
    project.build(SOURCES + gaps("main", "places", 'reference = "JPN"'), checks=False)
    rows = mart(project, "life_expectancy_gaps", "main", "location", "sex").loc["USA", "male"]
    expectancy = (
        "SELECT life_expectancy FROM marts.life_tables WHERE sex = 'male' AND age_start = 0"
    )
    usa, japan = (project.value(f"{expectancy} AND location = '{it}'") for it in ("USA", "JPN"))
    assert (rows["age_start"].max(), rows["estimate"].sum()) == (80, approx(usa - japan))
    assert project.value("SELECT count(DISTINCT location) FROM marts.life_expectancy_gaps") == 1
    notes = notes_on(project, "gaps.main")
    assert "USA: Its table and its comparator are closed at 80" in notes
    assert "BOL: Left out of the gaps, as its comparator has other age bands" in notes


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (gaps("a", "sexes", 'reference = "JPN"'), "Delete `reference`"),
        (gaps("a", "frontier", 'frontier = "main"'), "Delete `life_tables`"),
        (gaps("a", "places"), "needs `reference`"),
        (gaps("a", "sexes", source=""), "needs `life_tables`"),
        (gaps("a", "years", "years = [2010, 2010]"), "two different `years`"),
        (gaps("a", "frontier", source='frontier = "mian"'), "names [frontier.mian]"),
        (gaps("a", "years", "years = [2010, 1990]"), "asks for 1990, but life_tables.own holds"),
        (gaps("a", "places", 'reference = "JPM"'), 'Did you mean "JPN"?'),
        (gaps("a", "sexes"), "has no pair of life tables"),
        (
            frontier("main", 'solver = "hull"')
            + gaps("a", "frontier", "years = 1990", source='frontier = "main"'),
            "asks for 1990, but frontier.main holds 2010",
        ),
    ],
)
def test_a_block_that_cannot_compare_is_refused(project, block, message):
    write_world(project, death_rates().query("sex == 'female'"))
    assert message in project.refusal(SOURCES + block)
