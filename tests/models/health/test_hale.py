"""Projects whose answers can be worked by hand. Blocks share one build, since builds are slow."""

import io
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sandbox import Sandbox

# Nobody dies before 50, so HALE is 50 × quality + quality / rate.
GROUPS = """\
region,class,age,people,rate,quality
east,low,0,100,0,0.8
east,low,50,100,0.1,0.5
east,high,0,100,0,1
east,high,50,100,0.025,1
west,low,0,300,0,0.6
west,low,50,100,0.025,0.7
"""
RATES = 'columns = { age = "age", population = "people", death_rate = "rate", hrql = "quality" }\n'
COUNTS = 'columns = { age = "age", population = "people", deaths = "deaths" }\n'
CROSSED = 'groups = ["region", "class"]\norder = { class = ["low", "high"] }\n'

SPARSE = """\
area,age,people,deaths
a,0,100,0
a,40,100,0
a,60,100,10
b,0,100,0
b,40,300,20
b,60,100,0
c,0,100,0
c,40,0,0
c,60,100,20
d,0,0,0
d,40,0,0
d,60,0,0
"""
# Each decile lives its number of years past 50. Excel left its mark on the labels.
DECILES = "decile,age,people,rate,quality\n" + "".join(
    f"{n}.0,0,{n},0,1\n{n}.0,50,{n},{1 / n},1\n" for n in (10, 1, 2)
)
YEARS = "year,sex,age,people,deaths\n" + "".join(
    f"{year},{sex},0,1000,0\n{year},{sex},50,1000,{(year - 2000) ** 2}\n"
    for year, sex in product(range(2009, 2015), ("men", "women"))
)
TIED = ["a,0,10,0.02,1\n", "b,0,30,0.02,1\n", "c,0,20,0.0125,1\n", "d,0,40,0.025,1\n"]
NOISY = "region,class,age,people,deaths,quality,error\n" + "".join(
    f"{region},{rank},0,10000,0,0.8,0\n{region},{rank},50,10000,400,0.5,{error}\n"
    for region, rank, error in (("east", "low", 0.03), ("east", "high", 0.04), ("west", "low", 0))
)

BLOCKS = {
    "land": (
        GROUPS,
        CROSSED + RATES + 'reference = { class = "HIGH" }\ncompare = ["west / low", "east / low"]',
    ),
    "spelled": (GROUPS.replace("east,low,50", "East ,low,50"), CROSSED + RATES),
    "totalled": (
        GROUPS + "Total,low,0,500,0,1\nTotal,low,50,300,0.1,1\neast,low,All ages,200,,\n",
        CROSSED + RATES,
    ),
    "unpeopled": (GROUPS, CROSSED + RATES.replace('population = "people", ', "")),
    "alone": (GROUPS + "east,total,all,x,,\n", RATES + "where = \"class = 'low'\""),
    "discounted": (GROUPS, CROSSED + RATES + "discount_rate = 0.05"),
    "sparse": (SPARSE, 'groups = "area"\n' + COUNTS),
    "deciles": (DECILES, 'groups = "decile"\n' + RATES + "atkinson = [0, 1, 200]\nkolm = 20"),
    "ordered": (DECILES, 'groups = "decile"\norder = { decile = [10, 2, 1] }\n' + RATES),
    "years": (YEARS, COUNTS + 'by = ["year", "sex"]\nwhere = "year >= 2010"\npool_years = 3'),
    "tied": ("name,age,people,rate,quality\n" + "".join(TIED), 'groups = "name"\n' + RATES),
    "noisy": (NOISY, CROSSED + COUNTS.replace(" }", ', hrql = "quality", hrql_se = "error" }')),
    "surveyed": (
        "year,age,people,rate,ill,asked\n"
        + "2010,0,100,0,0.5,100\n2010,50,100,0.2,0,9\n"
        + "2011,0,300,0,0.2,100\n2011,50,300,0.04,0,9\n",
        RATES.replace('hrql = "quality"', 'prevalence = "ill", sample_size = "asked"')
        + 'by = "year"\npool_years = 2',
    ),
    "persons": (
        "age,people,deaths\n0,40,0\n0,60,0\n0,100,0\n50,70,5\n50,30,3\n50,100,8\n",
        COUNTS,
    ),
    "patchy": (GROUPS, 'groups = "class"\n' + RATES),
    "ageless": ("age,people,deaths\n0,1000,0\n50,1000,0.04\n", COUNTS),
    "exclusive": (
        "age,to,rate,ill\n0,50,0,0.1\n50,90,0.1,0.5\n",
        'columns = { age = "age", age_end = "to", death_rate = "rate", prevalence = "ill" }\n'
        'convention = "handbook"',
    ),
}


def written(project, blocks):
    for name, (rows, _) in blocks.items():
        project.write(f"{name}.csv", rows)
    return "".join(f'[hale.{n}]\npath = "{n}.csv"\n{keys}\n' for n, (_, keys) in blocks.items())


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("hale"))
    return project.build(written(project, BLOCKS))


def groups(project, analysis, index="subgroup"):
    rows = project.query(f"FROM marts.hale_distribution WHERE analysis = '{analysis}'")
    return rows.sort_values(["stratum", "distribution", "position"]).set_index(index)


def measures(project, analysis, distribution):
    return project.query(
        f"""FROM marts.hale_inequality
            WHERE analysis = '{analysis}' AND distribution = '{distribution}' ORDER BY aversion"""
    ).set_index("measure")


def test_hale_by_group_and_pooled_matches_sums_by_hand(built):
    crossing = {"east / low": 45, "east / high": 90, "west / low": 58}
    pooled = {"west": 58, "east": 57, "low": 42.1, "high": 90}
    assert groups(built, "land")["estimate"].to_dict() == approx(crossing | pooled)
    assert groups(built, "spelled")["estimate"].to_dict() == approx(crossing | pooled)
    assert groups(built, "totalled")["estimate"].to_dict() == approx(crossing | pooled)
    assert 'reads "East" as "east"' in built.notes()
    assert groups(built, "unpeopled")["estimate"].to_dict() == approx(crossing)
    assert measures(built, "unpeopled", "region / class").empty


def test_ordered_measures_need_an_order_and_reference_measures_a_reference(built):
    by_class = measures(built, "land", "class")["estimate"]
    assert by_class["sii"] == approx(47.9 / 0.5)
    assert by_class["mean_difference_from_reference_weighted"] == approx(0.75 * 47.9)
    others = set(measures(built, "land", "region").index)
    assert not others & {"sii", "concentration", "mean_difference_from_reference_weighted"}


def test_rates_alone_give_no_interval(built):
    assert groups(built, "land")[["standard_error", "lower", "rank_upper"]].isna().all(axis=None)
    assert measures(built, "land", "class")["upper"].isna().all()


def test_where_drops_rows_before_they_are_checked_and_the_rest_are_pooled(built):
    assert groups(built, "alone")["estimate"].to_dict() == approx({"all": 42.1})
    assert "`where` left out 3 rows of alone.csv" in built.notes()


def test_doubtful_pooling_and_impossibly_long_lives_are_pointed_out(built):
    notes = built.query("FROM marts.data_notes")
    for words, analysis in (
        ("as a total such as Persons", "persons"),
        ("Some groups pool more rows than others, from 1 to 2", "patchy"),
        ("life expectancy of 25,0", "ageless"),
    ):
        assert notes["subject"][notes["note"].str.contains(words)].tolist() == [f"hale.{analysis}"]


def test_discounting_leaves_life_expectancy_alone(built):
    found = groups(built, "discounted").loc["east / high"]
    later = (1 - np.exp(-0.025)) / 0.025 / (1 - np.exp(-0.025) / 1.05)
    assert found["estimate"] == approx((1.05 ** -np.arange(50)).sum() + 1.05**-50 * later)
    assert found["life_expectancy"] == approx(90)


def test_empty_and_deathless_bands_are_mended_with_a_note(built):
    # b's open band starts at 40, with 20 deaths in 400. c borrows that rate, for a q of 2/3.
    found = groups(built, "sparse")
    assert found["estimate"].to_dict() == approx({"a": 70, "b": 60, "c": 40 + 40 / 3 + 5 / 3})
    assert (found["lower"] < found["estimate"]).all() and (found["upper"] < 100).all()
    for note in ('"b" from age 40', 'together: "c" at age 40', '"d" has zero population'):
        assert note in built.notes()


def test_deciles_sort_as_numbers_and_an_order_may_give_them_as_numbers(built):
    assert groups(built, "deciles").index.tolist() == ["1", "2", "10"]
    assert groups(built, "ordered")["social_rank"].tolist() == approx([5 / 13, 11 / 13, 12.5 / 13])
    assert measures(built, "ordered", "decile")["estimate"]["difference"] == approx(-9)
    split = "SELECT sum(estimate) FROM marts.hale_decomposition WHERE analysis = 'ordered'"
    assert built.value(split) == approx(-9)


def test_each_aversion_has_a_row(built):
    health, share = np.array([51, 52, 60]), np.array([1, 2, 10]) / 13
    found = measures(built, "deciles", "decile").loc["atkinson_ede"]
    assert found["aversion"].tolist() == [0, 1, 200]
    assert found["estimate"].tolist() == approx(
        [share @ health, np.prod(health**share), 51 * (share @ (51 / health) ** 199) ** (-1 / 199)]
    )


def test_rolling_windows_are_whole_and_named_by_their_middle_year(built):
    found = groups(built, "years", "stratum")
    assert found["year"].tolist() == [2011, 2011, 2012, 2012, 2013, 2013]
    assert found.loc["2011 / men", ["sex", "population", "estimate"]].tolist() == [
        "male",
        6000,
        approx(50 + 3000 / (100 + 121 + 144)),
    ]


def test_pooled_rates_prevalences_and_binomial_errors_are_weighted_by_population(built):
    found = groups(built, "surveyed", "stratum").loc["2010"]
    assert found["estimate"] == approx(50 * (0.5 / 4 + 0.8 * 3 / 4) + 400 / (20 + 12))
    assert found["standard_error"] == approx(50 * np.hypot(0.05 / 4, 0.04 * 3 / 4), rel=0.07)


def test_strata_with_the_same_counts_have_draws_of_their_own(built):
    found = groups(built, "years", "stratum")
    men, women = found.loc["2011 / men"], found.loc["2011 / women"]
    assert men["estimate"] == women["estimate"] and men["lower"] != women["lower"]


def test_tied_groups_share_their_ranks(built):
    found = groups(built, "tied")
    assert found["rank"].tolist() == [2, 2, 4, 1]
    assert found["fractional_rank"].tolist() == approx([0.6, 0.6, 0.9, 0.2])


def test_an_exclusive_age_end_and_a_prevalence(built):
    assert groups(built, "exclusive")["estimate"]["all"] == approx(0.9 * 50 + 0.5 * 20)


def test_errors_of_deaths_and_of_quality_add_up_as_the_delta_method_says(built):
    found = groups(built, "noisy")["standard_error"]
    of_deaths = 0.5 * 25 / np.sqrt(400)
    assert found["west / low"] == approx(of_deaths, rel=0.07)
    assert found["east / high"] == approx(np.hypot(of_deaths, 25 * 0.04), rel=0.07)
    assert found["east"] == approx(np.hypot(of_deaths / np.sqrt(2), 25 * 0.025), rel=0.07)
    assert found["high"] == approx(found["east / high"], rel=1e-12)


def test_equal_groups_may_take_any_rank_and_noise_inflates_only_unsigned_measures(built):
    found = groups(built, "noisy").loc["east / low"]
    assert found[["rank", "rank_lower", "rank_upper"]].tolist() == [1, 1, 3]
    found = measures(built, "noisy", "class")
    assert found["lower"]["sii"] < 0 < found["upper"]["sii"]
    assert found["estimate"]["gini"] < found["lower"]["gini"]


def test_gaps_are_split_between_the_ends_and_between_the_pairs_asked_for(built):
    rows = built.query(
        """FROM marts.hale_decomposition WHERE analysis = 'land' AND distribution = 'region / class'
           ORDER BY is_default, age_start, component"""
    )
    pairs = rows[["subgroup", "comparator"]].drop_duplicates().to_numpy().tolist()
    assert pairs == [["west / low", "east / low"], ["east / high", "east / low"]]
    assert rows["estimate"].tolist() == approx(
        [0, -0.2 * 50, 0.6 * 30, 0.2 * 25, 0, 0.2 * 50, 0.75 * 30, 0.5 * 25]
    )


def test_draws_depend_on_neither_row_order_nor_the_room_to_keep_them(built, project, monkeypatch):
    monkeypatch.setattr("lifeyears.models.health.group_strata._VALUES_KEPT", 0)
    monkeypatch.setattr("lifeyears.models.health.group_strata._VALUES_PER_BLOCK", 1)
    monkeypatch.setattr("lifeyears.models.health.hale._VALUES_PER_BLOCK", 1000)
    blocks = {
        name: (pd.read_csv(io.StringIO(BLOCKS[name][0]))[::-1], BLOCKS[name][1])
        for name in ("noisy", "tied")
    }
    project.build(written(project, blocks), checks=False)
    for mart in ("hale_distribution", "hale_inequality"):
        query = f"FROM marts.{mart} WHERE analysis IN ('noisy', 'tied') ORDER BY ALL"
        pd.testing.assert_frame_equal(project.query(query), built.query(query), atol=1e-10)


CROSSING, AREAS = CROSSED + RATES, 'groups = "area"\n' + COUNTS
REFUSALS = [
    (GROUPS.replace("high", "upper"), CROSSING, "lacks the group 'upper'"),
    (
        GROUPS.replace("0.025,0.7", "-1,0.7"),
        CROSSING,
        'value, the first at data row 6 (the group "west / low", age 50)',
    ),
    (GROUPS.replace("0.025,0.7", "-1,0.7"), RATES + "where = \"region = 'west'\"", "data row 6"),
    (GROUPS.replace("quality", "qualty"), CROSSING, 'no column "quality". Did you mean "qualty"?'),
    (GROUPS.replace("west,low,50", "west,low,60"), CROSSING, '"west / low" has a band from age 60'),
    (
        GROUPS.replace("west,low,0,300,0,0.6\n", ""),
        CROSSING,
        '"west / low" lacks the band from age 0',
    ),
    (GROUPS.replace("0.025", "25"), CROSSING, "per 1,000"),
    (SPARSE.replace(",100,", ",0.1,"), AREAS, "If the population is in thousands"),
    (GROUPS.replace("0.8", "80"), CROSSING, "a weight above 1"),
    (GROUPS.replace("0.025,0.7", "0,0.7"), CROSSING, '"west / low" has no deaths at any age'),
    (GROUPS, RATES.replace('population = "people", ', ""), "no `population` to pool them by"),
    (GROUPS, CROSSING + 'convention = "handbook"', "needs the last age of the band from 50"),
    (GROUPS, CROSSING + 'compare = ["east", "low"]', "not two subgroups of one distribution"),
    (GROUPS, CROSSING + 'reference = { region = "wst" }', 'Did you mean "west"?'),
    (GROUPS, RATES + 'groups = "class"\norder = ["low", "high"]', "name the column too"),
    (GROUPS, CROSSING + "discount_rate = 3.5", "write 3.5% as 0.035"),
    (GROUPS, RATES + 'where = "age > 99"', "no rows of data that `where` keeps"),
    (GROUPS, RATES + 'where = "yeer = 1"', '"yeer" not found'),
    (GROUPS, RATES + 'where = "true); SELECT (1"', "Write one SQL condition"),
    (GROUPS, RATES + "where = \"EXISTS (FROM read_csv('bad.csv'))\"", "Permission"),
    (
        GROUPS.replace("east,low", "a / b,c").replace("west,low", "a,b / c"),
        'groups = ["region", "class"]\n' + RATES,
        'both be named "a / b / c"',
    ),
    (
        SPARSE.replace("c,40,0,0", "c,40,0,2"),
        AREAS,
        'zero population, the first at data row 8 (the group "c"',
    ),
    (
        YEARS.replace("2010,men,0,1000,0\n", ""),
        BLOCKS["years"][1],
        "in 2010 / men lacks the band from age 0",
    ),
    (YEARS, COUNTS + 'by = "year"\npool_years = 7', "no 7 years in a row"),
]


@pytest.mark.parametrize(("rows", "keys", "message"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_faulty_groups_are_refused_with_the_cause(project, rows, keys, message):
    assert message in project.refusal(written(project, {"bad": (rows, keys)}))
