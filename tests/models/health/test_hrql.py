"""HRQL models, fitted and published, and the weights that they give to groups."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import people
from sandbox import Sandbox

# Nobody dies before 50, and the rest live 10 years more.
GROUPS = "sex,area,age,people,rate\n" + "".join(
    f"{sex},{area},0,{count},0\n{sex},{area},50,{count},0.1\n"
    for sex, count in (("men", 100), ("women", 300))
    for area in (2, 10)
)
COEFFICIENTS = """\
term,coefficient,standard_error
constant,0.9,0.01
age=20,0,
age=40,-0.1,0
age=50,-0.3,0.05
area=10,0.06,0
"""
FITTED = """
[hrql.fitted]
files = { people = "people.csv" }
score = "score"
age = "age"
age_bands = [15, 50]
groups = { sex = "if(sex = 1, 'male', 'female')", area = "area" }
weight = "weight"
psu = "village % 6"
stratum = "stratum"
where = "village <> 5"
"""
HEALTHY = """
[hrql.healthy]
files = { people = "people.csv" }
score = "income > 500"
age = "age"
age_bands = [0]
"""
LABELLED = FITTED.replace("fitted", "labelled").replace(
    'age = "age"', """age = "if(age < 15, 'Under 15', if(age < 50, '15 TO 49 YEARS', '50+'))" """
)
PUBLISHED = '[hrql.published]\ncoefficients = "coefficients.csv"\n'


# One model, with weights of 0.9 below 40, then 0.8, and 0.6 from 50, under each reference band.
REFERENCE_BANDS = {
    "youngest": ("constant,0.9 age=40,-0.1 age=50,-0.3", ""),
    "zero": ("constant,0.8 age=20,0.1 age=40,0 age=50,-0.2", ""),
    "gap": ("constant,0.8 age=20-39,0.1 age=50+,-0.2", ""),
    "named": ("constant,0.8 age=20,0.1 age=50,-0.2", 'reference = { Age = "40-49" }'),
    "oldest": ("constant,0.6 age=20,0.3 age=40,0.2", "age_bands = [20, 40, 50]"),
}
DOUBTFUL = {
    "hole": ("constant,0.8 age=20,0.1 age=30,0.1 age=50,-0.2 age=60,-0.2", ""),
    "short": ("constant,0.6 age=20-39,0.3 age=40-49,0.2", ""),
}


def hale(model):
    columns = 'columns = { age = "age", population = "people", death_rate = "rate" }'
    return f'[hale.{model}]\npath = "groups.csv"\ngroups = "area"\n{columns}\nhrql = "{model}"\n'


def survey():
    rows, random = people(), np.random.default_rng(1)
    rows["area"] = random.choice([2, 10], len(rows))
    rows["score"] = 0.8 - rows["age"] / 400 - rows["village"] / 300 - random.random(len(rows)) / 9
    return rows.assign(score=rows["score"].mask(rows.index % 11 == 0))


def prepared(project, coefficients=COEFFICIENTS):
    project.write("people.csv", survey())
    project.write("groups.csv", GROUPS)
    project.write("coefficients.csv", coefficients)
    return project


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = prepared(Sandbox(tmp_path_factory.mktemp("hrql")))
    project.write("high.csv", "term,estimate\n(Intercept),0.98\nAge = 15-49,0.03\nage=50+,-0.2\n")
    high = '[hrql.high]\ncoefficients = "high.csv"\nage_bands = [15, 50]\n'
    models = FITTED + LABELLED + HEALTHY + PUBLISHED + high
    for name, (rows, keys) in (REFERENCE_BANDS | DOUBTFUL).items():
        project.write(f"{name}.csv", "\n".join(["Term,Coef.", *rows.split()]))
        models += f'[hrql.{name}]\ncoefficients = "{name}.csv"\n{keys}\n{hale(name)}'
    text = models + "".join(map(hale, ("fitted", "published", "high")))
    return project.build(text, checks=False)


@pytest.fixture(scope="module")
def by_hand():
    """The coefficients and their covariance, from the textbook's sums over people."""
    rows = survey()
    fitted = (rows["age"] >= 15) & rows["score"].notna() & (rows["village"] != 5)
    weight, score = (rows["weight"] * fitted).to_numpy(), rows["score"].fillna(0).to_numpy()
    design = np.column_stack(
        [rows["age"] >= 0, rows["age"] >= 50, rows["sex"] == 1, rows["area"] == 10]
    )
    bread = np.linalg.inv(design.T * weight @ design)
    estimate = bread @ (design.T * weight @ score)
    scores = pd.DataFrame(design * (weight * (score - design @ estimate))[:, None])
    units = scores.groupby([rows["stratum"], rows["village"] % 6]).sum()
    spread = sum(len(own) * own.cov().to_numpy() for _, own in units.groupby(level=0))
    return estimate, bread @ spread @ bread


def terms(project, model):
    return project.query(f"FROM marts.hrql_coefficients WHERE model = '{model}'").set_index("term")


def at_birth(project, analysis):
    rows = project.query(f"FROM marts.hale WHERE analysis = '{analysis}' AND age_start = 0")
    return rows.set_index("subgroup")


@pytest.mark.parametrize("model", ["fitted", "labelled"])
def test_the_fit_and_its_linearised_errors(built, by_hand, model):
    estimate, covariance = by_hand
    names = ["constant", "age=50", "sex=male", "area=10"]
    found = terms(built, model)
    assert set(found.index) == set(names)
    assert found["estimate"][names].to_numpy() == approx(estimate)
    assert found["standard_error"][names].to_numpy() == approx(np.sqrt(covariance.diagonal()))


def test_hale_pools_the_predictions_and_draws_the_coefficients_jointly(built, by_hand):
    estimate, covariance = by_hand
    years = np.array([60, 10, 60 / 4, 60])
    found = at_birth(built, "fitted").loc["10"]
    assert found["estimate"] == approx(years @ estimate)
    assert found["standard_error"] == approx(np.sqrt(years @ covariance @ years), rel=0.07)


def test_a_condition_gives_a_prevalence_and_each_person_is_a_unit(built):
    healthy = survey()["income"] > 500
    found = terms(built, "healthy").loc["constant"]
    assert [found["estimate"], found["standard_error"]] == approx([healthy.mean(), healthy.sem()])


def test_published_coefficients_are_averaged_over_a_wide_band_and_drawn_independently(built):
    found = at_birth(built, "published")
    poorer = 0.9 * 40 + 0.8 * 10 + 0.6 * 10
    assert found["estimate"].to_dict() == approx({"2": poorer, "10": poorer + 3.6})
    assert found["standard_error"]["2"] == approx(np.hypot(0.01 * 60, 0.05 * 10), rel=0.07)
    assert 'no term for area "2", so that is taken as its reference' in built.notes()


@pytest.mark.parametrize("model", REFERENCE_BANDS)
def test_weights_do_not_depend_on_which_age_band_is_the_reference(built, model):
    assert at_birth(built, model)["estimate"]["2"] == approx(0.9 * 40 + 0.8 * 10 + 0.6 * 10)


def test_ages_that_may_be_an_unnamed_reference_band_get_a_warning(built):
    assert "seems to lack the band from age 40" in built.notes()
    assert "No term covers ages from 50" in built.notes()


def test_groups_share_each_draw_so_that_the_constants_error_leaves_their_gap(built):
    gap = built.query(
        "FROM marts.hale_inequality WHERE analysis = 'published' AND measure = 'difference'"
    )
    assert gap["lower"][0] == approx(3.6)


def test_predictions_above_full_health_are_capped_with_a_warning(built):
    assert at_birth(built, "high")["estimate"]["2"] == approx(50 + 7.8)
    assert "predicts weights above 1, which is full health" in built.notes()
    assert set(terms(built, "high").index) == {"constant", "age=15", "age=50"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'area = "area" }',
            'area = "area", big = "area > 5" }',
            "area=10 and big=true are collinear",
        ),
        ('area = "area" }', 'area = "least(area, 9)" }', "never saw the level '10' of area"),
        ('area = "area" }', 'zone = "area" }', 'terms for "zone", and groups.csv has no such'),
        ('score = "score"', 'score = "100 * score"', "far off the scale"),
        ('score = "score"', 'score = "NULL"', "nobody is left to fit"),
        ("[15, 50]", "[15, 50, 95]", "nobody in the fit is in the age band from 95"),
        ("where =", "reference = { area = 3 }\nwhere =", 'is "3", which nobody in the fit has'),
        ("where =", 'coefficients = "coefficients.csv"\nwhere =', "`coefficients` or `files`"),
    ],
)
def test_faulty_fits_are_refused_with_the_cause(project, old, new, message):
    assert message in prepared(project).refusal(FITTED.replace(old, new) + hale("fitted"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("area=10", "area=11", "never saw the level '2' and '10' of area"),
        ("constant,0.9", "constant,90", "Put the model on the scale from 0 to 1"),
        ("constant", "area=3", "no term `constant`"),
        ("age=40", "age=50", "repeats the term 'age=50'"),
        ("age=40", "age=40-44", "no term covers the band from age 45"),
        ("age=40", "age40", 'the term "age40" in data row 3 of coefficients.csv is not understood'),
    ],
)
def test_faulty_coefficients_are_refused_with_the_cause(project, old, new, message):
    prepared(project, COEFFICIENTS.replace(old, new))
    assert message in project.refusal(PUBLISHED + hale("published"))


def test_replicate_weights_give_the_errors_and_a_missing_code_is_left_out(project):
    rows = survey().dropna(subset=["age", "score", "weight"]).query("age >= 15").reset_index()
    factors = np.random.default_rng(2).choice([0.5, 1.5], (len(rows), 8))
    replicates = factors * rows[["weight"]].to_numpy()
    rows[[f"rep{n}" for n in range(8)]] = replicates
    rows.loc[:9, "score"] = -9
    project.write("people.csv", rows)
    project.build(
        """[hrql.a]
        files = { people = "people.csv" }
        score = "score"
        age = "age"
        age_bands = [15, 50]
        weight = "weight"
        missing = { score = -9 }
        replicate_weights = { columns = "rep*", method = "fay" }""",
        checks=False,
    )

    def fit(weight):
        young, old = (
            np.average(rows["score"][each], weights=weight[each])
            for each in ((rows.index > 9) & ((rows["age"] >= 50) == is_old) for is_old in (0, 1))
        )
        return np.array([young, old - young])

    full = fit(rows["weight"].to_numpy())
    errors = np.sqrt(sum((fit(each) - full) ** 2 for each in replicates.T) / (8 * 0.25))
    found = project.query("FROM marts.hrql_coefficients ORDER BY term DESC")
    assert found["estimate"].tolist() == approx(full)
    assert found["standard_error"].tolist() == approx(errors)


def test_a_level_of_one_respondent_is_warned_of(project):
    rows = survey()
    rows.loc[rows.query("age > 20 and village != 5 and score > 0").index[0], "area"] = 7
    project.write("people.csv", rows)
    notes = project.build(FITTED, checks=False).notes()
    assert "Fewer than three respondents have area=7. The coefficients" in notes
