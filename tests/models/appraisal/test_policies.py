"""Two groups whose answers can be worked out on paper."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

GROUPS = """\
fifth,people,hale,share,gain
rich,3000,80,1,0.1
poor,1000,60,3,0.2
"""
BLOCK = """
[appraisal.a]
path = "groups.csv"
groups = ["fifth"]
order = { fifth = ["poor", "rich"] }
threshold = 100
columns = { population = "people", health = "hale" }
policies.p = { qalys = "gain" }
"""
# Nobody dies before 40, and the poor then live 20 years and the rich 40.
BANDS = pd.DataFrame(
    [
        (year, region, fifth, age, 1000 * people, 1000 * people / left if age else 0)
        for year in (2017, 2018, 2019)
        for region in ("North", "South")
        for fifth, people, left in (("Poor", 1, 20), ("Rich", 3, 40))
        for age in (0, 40)
    ],
    columns=["year", "region", "fifth", "age", "people", "deaths"],
)
ON_HALE = """
[hale.h]
path = "bands.csv"
groups = ["region", "fifth"]
order = { fifth = ["Poor", "Rich"] }
by = ["year"]
columns = { age = "age", population = "people", deaths = "deaths" }
atkinson = [2.5]

[appraisal.a]
hale = "h"
stratum = { year = 2018 }
path = "groups.csv"
groups = ["fifth"]
policies.p = { qalys = "gain" }
"""


@pytest.fixture(autouse=True)
def files(project):
    project.write("groups.csv", GROUPS)
    project.write("bands.csv", BANDS)


def with_policy(keys, block=BLOCK):
    return block.replace('{ qalys = "gain" }', f"{{ {keys} }}")


def with_columns(keys):
    return BLOCK.replace('health = "hale"', f'health = "hale", {keys}')


def effects(project, policy="p"):
    rows = project.query(f"FROM marts.appraisal_effects WHERE policy = '{policy}'")
    return rows.set_index("measure")


def welfare(project, aversion):
    where = f"family = 'atkinson' AND aversion = {aversion}"
    return project.query(f"FROM marts.appraisal_welfare WHERE {where}").set_index("policy")


def warned(project):
    notes = project.query("FROM marts.data_notes WHERE is_warning AND subject = 'appraisal.a'")
    return set(notes["kind"])


def test_costs_uptake_and_opportunity_cost(project):
    keys = 'qalys = "gain", eligible = "people / 2", uptake = 0.5, cost = 4, fixed_cost = 4000'
    project.build(with_policy(keys, with_columns('opportunity_share = "share"')), checks=False)
    found = project.query(
        "SELECT recipients, benefit, opportunity_cost, net_benefit, health_after "
        "FROM marts.appraisal_groups WHERE policy = 'p' ORDER BY position"
    )
    assert found.to_numpy() == approx(
        np.array([[250, 50, 60, -10, 59.99], [750, 75, 20, 55, 80 + 55 / 3000]])
    )
    # The two groups' fractional ranks are a half apart.
    slope = 2 * (55 / 3000 + 0.01)
    assert effects(project)["estimate"].to_dict() == approx(
        {"benefit": 125, "cost": 8000, "opportunity_cost": 80, "net_benefit": 45, "icer": 64}
        | {"sii_change": slope, "sii_by_health_change": slope}
    )
    harmonic = 1 / (0.25 / 59.99 + 0.75 / (80 + 55 / 3000))
    row = welfare(project, 2).loc["p"]
    assert row["ede"] == approx(harmonic, abs=1e-12)
    assert row["equity_impact"] == approx(4000 * (harmonic - 1 / (0.25 / 60 + 0.75 / 80)) - 45)
    assert (row["quadrant"], row["rank"]) == ("win-lose", 1)
    assert pd.isna(row[["ede_change_lower", "probability_best"]]).all()
    assert "adds up to 4," in project.notes()
    assert "spread by population" not in project.notes()
    assert not warned(project)


def test_a_saving_is_spread_by_population_and_has_no_icer_beside_a_gain(project):
    project.build(with_policy("qalys = 0.1, cost = -1"), checks=False)
    found = project.query("FROM marts.appraisal_groups WHERE policy = 'p' ORDER BY position")
    assert found["opportunity_cost"].tolist() == approx([-10, -30])
    assert pd.isna(effects(project).loc["icer", "estimate"])
    assert "spread by population" in project.notes()


def test_only_what_rests_on_a_draw_has_bounds(project):
    text = with_policy("qalys = 0.1, qalys_se = 0.1, cost = 1")
    text += "policies.q = { qalys = 0.1, cost = 1, cost_se = 0.5 }\npolicies.r = { qalys = 0 }"
    project.build("draws = 4000" + text, checks=False)
    slopes = {"net_benefit", "sii_change", "sii_by_health_change"}
    bounded = {name: set(effects(project, name).dropna().index) for name in ("p", "q", "r")}
    assert bounded == {
        "p": {"benefit", *slopes},
        "q": {"cost", "opportunity_cost", *slopes},
        "r": set(),
    }
    # One deviate moves both groups, so their errors add up: 4000 people times 0.1.
    bounds = effects(project).loc["benefit", ["lower", "upper"]].tolist()
    assert bounds == approx([400 - 1.96 * 400, 400 + 1.96 * 400], abs=50)
    found = welfare(project, 0)
    assert found["probability_best"].to_dict() == approx(
        {"baseline": 0, "p": 0.5, "q": 0.5, "r": 0}, abs=0.03
    )
    assert set(found["ede_change_lower"].dropna().index) == {"p", "q"}


def test_a_policys_draws_depend_on_no_other_policy_nor_on_the_order_of_rows(project):
    text = with_policy("qalys = 0.1, qalys_se = 0.05", with_columns("health_se = 1"))
    bounds = ["ede_change_lower", "ede_change_upper"]
    alone = welfare(project.build(text, checks=False), 5).loc["p", bounds].tolist()
    project.write("groups.csv", pd.read_csv(project.folder / "groups.csv")[::-1])
    text = text.replace("policies.p", "policies.o = { qalys = 1, qalys_se = 1 }\npolicies.p")
    assert welfare(project.build(text, checks=False), 5).loc["p", bounds].tolist() == approx(alone)


def test_before_and_after_share_each_draw_of_health(project):
    """Under Kolm's function an equal gain is worth itself, whatever the health that it adds to."""
    project.build(with_policy("qalys = 0.001", with_columns("health_se = 2")), checks=False)
    found = project.query(
        "SELECT ede_change_lower, ede_change_upper FROM marts.appraisal_welfare "
        "WHERE family = 'kolm' AND policy = 'p' AND aversion > 0"
    )
    assert found.to_numpy() == approx(4, abs=1e-9)
    assert effects(project)["lower"].isna().all()
    assert pd.isna(welfare(project, 5).loc["baseline", "ede_change_lower"])
    no_aversion = welfare(project, 0)
    assert no_aversion.filter(regex="lower|upper").isna().all(axis=None)
    assert no_aversion["probability_best"].to_dict() == {"baseline": 0, "p": 1}


def test_a_hale_block_gives_its_groups_aversions_and_own_draws(project):
    """At a huge aversion only the worst off count. Lifting them past the rich gains the gap."""
    project.build(with_policy("qalys = \"if(fifth = 'poor', 100, 0)\"", ON_HALE) + "kolm = 50")
    groups = project.query("FROM marts.appraisal_groups WHERE policy = 'p' ORDER BY position")
    assert groups["subgroup"].tolist() == ["Poor", "Rich"]
    assert groups[["population", "health_before"]].to_numpy() == approx(
        np.array([[4000, 60], [12000, 80]])
    )
    declared = project.query("FROM marts.appraisal_welfare WHERE is_declared AND policy = 'p'")
    assert sorted(declared["aversion"]) == [2.5, 50]
    gap = project.query(
        "SELECT lower, upper FROM marts.hale_inequality "
        "WHERE year = 2018 AND distribution = 'fifth' AND measure = 'difference'"
    )
    bounds = declared.query("family == 'kolm'")[["ede_change_lower", "ede_change_upper"]]
    assert bounds.to_numpy() / 16000 == approx(gap.to_numpy() - np.log(3) / 50, abs=1e-9)
    assert warned(project) == {"large_effect"}


def test_pooled_years_count_people_once_and_columns_may_come_in_any_order(project):
    rows = BANDS[["fifth", "region"]].drop_duplicates().assign(gain=0.1)
    project.write("groups.csv", rows.rename(columns=str.upper))
    text = ON_HALE.replace("atkinson = [2.5]", "pool_years = 3\ndiscount_rate = 0.01")
    text = text.replace("stratum = { year = 2018 }", "").replace('["fifth"]', '["FIFTH", "REGION"]')
    groups = project.build(text, checks=False).query("FROM marts.appraisal_groups")
    assert dict(zip(groups["subgroup"], groups["population"], strict=True)) == {
        "North / Poor": 2000,
        "North / Rich": 6000,
        "South / Poor": 2000,
        "South / Rich": 6000,
    }
    assert pd.isna(effects(project).loc["sii_change", "estimate"])
    assert warned(project) == {"discounted_baseline"}


def test_the_sheet_with_the_quantities_is_found_beside_another_with_the_groups(project):
    groups = pd.read_csv(project.folder / "groups.csv")
    with pd.ExcelWriter(project.folder / "groups.xlsx") as book:
        BANDS.to_excel(book, sheet_name="Deaths", index=False)
        groups.reindex([0, 9, 1]).to_excel(book, sheet_name="Policy", index=False)
    text = with_policy("qalys = \"if(fifth = 'poor', gain, 0)\"").replace(".csv", ".xlsx")
    assert effects(project.build(text, checks=False)).loc["benefit", "estimate"] == approx(200)


def test_more_recipients_than_people_is_a_warning(project):
    project.build(with_policy("qalys = 0.1, eligible = 2000"), checks=False)
    assert warned(project) == {"recipients_exceed_population"}
    assert 'in the group "poor": up to 2 times' in project.notes()


@pytest.mark.parametrize(
    ("row", "people"),
    [("Total,4000,75,4,0", 4000), ("Insgesamt,4000,75,4,0", 4000), ("top,4000,90,4,0", 8000)],
)
def test_a_total_is_left_out_and_a_group_with_half_the_people_is_not(project, row, people):
    project.write("groups.csv", GROUPS + row)
    project.build(BLOCK.replace("order =", "# "), checks=False)
    total = "SELECT sum(population) FROM marts.appraisal_groups WHERE policy = 'p'"
    assert project.value(total) == people
    assert not warned(project)


@pytest.mark.parametrize(
    ("own", "kinds"), [("", {"years_added_up"}), ('columns.population = "people"', set())]
)
def test_a_population_that_adds_up_three_years_is_warned_of(project, own, kinds):
    text = ON_HALE.replace('by = ["year"]', "").replace("stratum = { year = 2018 }", own)
    project.build(text, checks=False)
    found = project.query("FROM marts.data_notes WHERE is_warning AND subject = 'appraisal.a'")
    assert set(found["kind"]) == kinds
    assert all("48,000, is about 3 times one year's" in note for note in found["note"])


@pytest.mark.parametrize("header", ["Año", "TIME_PERIOD"])
@pytest.mark.parametrize("source", ['path = "bands.csv"', 'files = { bands = "bands.csv" }'])
def test_years_that_add_up_are_seen_under_any_usual_header(project, header, source):
    project.write("bands.csv", BANDS.rename(columns={"year": header}))
    text = ON_HALE.replace('by = ["year"]', "").replace("stratum = { year = 2018 }", "")
    project.build(text.replace('path = "bands.csv"', source), checks=False)
    assert "48,000, is about 3 times one year's" in project.notes()


def test_a_middle_group_in_the_order_is_not_suspected_of_being_a_total(project):
    project.write("groups.csv", GROUPS + "middle,4000,75,4,0")
    project.build(BLOCK.replace('"poor", ', '"poor", "middle", '), checks=False)
    assert not warned(project)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BLOCK + "where = \"fifth = 'poor'\"", 'only the group "poor"'),
        (BLOCK + 'where = "false"', "no rows of data that `where` keeps"),
        (
            BLOCK.replace('"people"', '"people - 1000"'),
            'population` is 0 or less for the group "poor"',
        ),
        (BLOCK.replace('"hale"', '"70 - hale"'), 'health` is 0 or less for the group "rich" (-10)'),
        (with_columns("health_se = 30"), "or in some draw. Check `columns.health_se`"),
        (with_policy("qalys = -70"), 'after the policy is 0 or less for the group "poor"'),
        (with_policy("qalys = 0, qalys_se = 40"), "0 or less in some draw"),
        (
            with_columns('opportunity_share = "share - 2"'),
            'share` is negative for the group "rich"',
        ),
        (with_columns("opportunity_share = 0"), "is 0 for every group"),
        (with_columns("health_se = -1"), "`columns.health_se` is negative"),
        (with_policy("qalys = 1, qalys_se = -1"), "`policies.p.qalys_se` is negative"),
        (with_policy("qalys = 1, eligible = -1"), "`policies.p.eligible` is negative"),
        (with_policy("qalys = 1, uptake = 60"), "`policies.p.uptake` is outside 0 to 1"),
        (with_policy('qalys = "nullif(gain, 0.2)"'), 'qalys` has no value for the group "poor"'),
        (with_policy('qalys = "gian"'), '`policies.p.qalys`: groups.csv has no column "gian"'),
        (with_policy('qalys = "gian * 2"'), "`policies.p.qalys`: "),
        (with_policy('qalys = "1 / (share - 1)"'), "`policies.p.qalys`: "),
        (with_policy("qalys = [1, 2]"), "policies.p.qalys: give a number"),
        (with_policy("qalys = 1, cost_se = 1"), "`cost_se` needs `cost`"),
        (with_policy("qalys_se = 1"), "policies.p.qalys: this key is required"),
        (BLOCK.replace("health =", "health_se ="), "`columns.health_se` needs `columns.health`"),
        (
            with_policy("qalys = 1, fixed_cost = 0").replace("threshold", "#"),
            "`threshold` is required",
        ),
        (BLOCK.replace("= 100", "= 0"), "threshold: input should be greater than 0"),
        (BLOCK.replace("policies.p", "policies.baseline"), 'one named "baseline"'),
        (BLOCK.replace('"poor", ', ""), "`order` for fifth lacks the group 'poor'"),
        (ON_HALE + "columns.health = 70", "give `hale` or `columns.health`, not both"),
        (ON_HALE.replace('["fifth"]', '["share"]'), "all the group columns of [hale.h], or one"),
        (ON_HALE.replace("stratum =", "#"), "leaves several strata of [hale.h]: year has 2017"),
        (
            ON_HALE.replace("2018", "2030"),
            'leaves no stratum of [hale.h]: none has the year "2030"',
        ),
        (ON_HALE.replace("{ year", "{ era"), '`stratum` names "era", which is not in `by`'),
        (ON_HALE + "where = \"fifth = 'poor'\"", 'no row for the group "Rich" of [hale.h]'),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_bad_input_is_refused_by_group_or_key(project, text, message):
    assert message in project.refusal(text)


@pytest.mark.parametrize(
    ("row", "text", "message"),
    [
        ("Poor,1,60,1,1", BLOCK, "more than one row for the group"),
        (",1,60,1,1", BLOCK, "1 row with no label, the first at data row 3"),
        ("middle,1,70,1,1", ON_HALE, 'the group "middle", which [hale.h] lacks'),
    ],
    ids=["twice", "unlabelled", "unknown"],
)
def test_a_row_too_many_is_refused(project, row, text, message):
    project.write("groups.csv", GROUPS + row)
    assert message in project.refusal(text)
