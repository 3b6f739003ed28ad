"""Ordinary mistakes in a file of groups. Each raises its own warning, and the clean file none."""

import numpy as np
import pandas as pd
import pytest
from hale_projects import written
from sandbox import Sandbox

AGES = np.array([0, 1, *range(5, 95, 5)])
KEYS = """groups = "class"\nby = ["year", "sex"]
columns = { age = "age", population = "people", deaths = "deaths", hrql = "quality" }\n"""


def clean():
    parts = []
    widths, middles = np.diff(AGES, append=95), AGES + np.diff(AGES, append=97) / 2
    for year, sex, rank in np.ndindex(2, 2, 3):
        rate = 2e-4 + 2e-5 * np.exp(0.1 * middles) * (1.5 - 0.2 * rank) * (1 + 0.4 * sex)
        rate[0] = 0.004
        alive = np.exp(rate * widths / 2 - np.cumsum(rate * widths))
        people = np.round((9000 + 700 * rank + 50 * year + 30 * sex) * widths * alive)
        labels = {"year": 2018 + year, "sex": "FM"[sex], "class": "abc"[rank], "age": AGES}
        counts = {"people": people, "deaths": np.round(people * rate)}
        parts.append(pd.DataFrame({**labels, **counts, "quality": 0.95 - AGES / 400}))
    return pd.concat(parts, ignore_index=True)


def with_total(rows, column, label, more_people=1.0, more_deaths=1.0):
    key = [each for each in ("year", "sex", "class", "age") if each != column]
    total = rows.groupby(key, as_index=False).agg(
        {"people": "sum", "deaths": "sum", "quality": "mean"}
    )
    total[["people", "deaths"]] *= [more_people, more_deaths]
    return pd.concat([rows, total.assign(**{column: label})])


ROWS = clean()
IS_A, IS_LATE = ROWS["class"] == "a", ROWS["year"] == 2019
CLOSERS = ROWS[ROWS["age"] == 90].assign(age=95, people=ROWS["people"] // 5, quality=0)
MISTAKES = {
    "clean": (ROWS.assign(mx=(1000 * ROWS["deaths"] / ROWS["people"]).round(1)), None),
    "closed": (pd.concat([ROWS, CLOSERS.assign(deaths=CLOSERS["people"])]), None),
    "nation": (with_total(ROWS, "class", "Realm", 1.01, 1.01), "total_among_parts"),
    "total": (with_total(ROWS, "class", "Total", 1, 1.1), "total_disagrees"),
    "all_ages": (with_total(ROWS, "age", "All ages", 1, 1.3), "total_disagrees"),
    "pasted": (pd.concat([ROWS, ROWS[IS_A]]), "repeated_rows"),
    "causes": (
        pd.concat(ROWS.assign(deaths=ROWS["deaths"] * share) for share in (0.3, 0.7)),
        "repeated_rows",
    ),
    "cut": (ROWS[ROWS["age"] <= 75], "last_band_not_open"),
    "tiny": (
        ROWS.assign(**{c: ROWS[c].mask(IS_A, ROWS[c] / 200) for c in ("people", "deaths")}),
        "small_population",
    ),
    "unasked": (ROWS.assign(quality=ROWS["quality"] * (ROWS["age"] >= 15)), "implausible_weights"),
    "blank": (
        ROWS.assign(quality=ROWS["quality"].mask(IS_A & (ROWS["age"] == 0))),
        "ages_not_covered",
    ),
    "unwell": (ROWS.assign(quality=1 - ROWS["quality"]), "implausible_weights"),
    "rates": (ROWS.assign(mx=(ROWS["deaths"] / ROWS["people"]) * (1 + IS_A)), "rates_disagree"),
    "stated": (ROWS.assign(ex=60), "rates_disagree"),
    "sexes": (ROWS.assign(sex=ROWS["sex"].map({"F": "M", "M": "F"})), "men_outlive_women"),
    "jump": (ROWS.assign(deaths=ROWS["deaths"] * (1 + 1.2 * IS_LATE)), "jump_between_years"),
    "codes": (ROWS.assign(age=ROWS["age"].rank(method="dense")), "implausible_life_expectancy"),
    "reverse": (ROWS, "reverse_gradient"),
}


@pytest.fixture(scope="module")
def warnings(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("review"))
    blocks = {name: (rows, KEYS) for name, (rows, _) in MISTAKES.items()}
    blocks["clean"] = (MISTAKES["clean"][0], KEYS + 'order = { class = ["a", "b", "c"] }')
    blocks["reverse"] = (ROWS, KEYS + 'order = { class = ["c", "b", "a"] }')
    project.build(written(project, blocks), checks=False)
    return project.query("FROM marts.data_notes WHERE is_warning")


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_raises_its_warning(warnings, name):
    found, (_, kind) = warnings[warnings["subject"] == f"hale.{name}"], MISTAKES[name]
    assert kind in set(found["kind"]) if kind else found["note"].tolist() == []
