"""After one ordinary mistake, a project's result is unchanged, or refused, or warned about.

A seeded sample is tried. Set LIFEYEARS_ALL_MISTAKES=1 to try every one, which takes some minutes.
"""

import os
import random
import re

import pytest
from mistakes.ordinary import mistakes
from mistakes.projects import CLEAN
from mistakes.trial import Trial
from sandbox import CHECKOUT

TABLES = "(rates|single years|probabilities|counts|survivors|printed)"
SURVEYS = "(hrql )?survey: people.csv:"
UNDETECTABLE = {
    "Lost values": [
        "(frontier|headcounts): .*: (.*row dropped|.* coded (-999|nan))",
        "frontier: people.csv: people coded 0",
        f"{SURVEYS} (.*row dropped|.* coded nan|weight coded 0)",
        "hrql coefficients: .*row dropped",
    ],
    "Fewer ages": [
        f"({TABLES}|hale .*): .*: children dropped",
        "(single years|survey|hale of tables): .*: youngest ages dropped",
        "(single years|prevalence|(hrql )?survey): .*: oldest ages dropped",
        "prevalence: .*: ages from 65 dropped",
    ],
    "A year or an age that is off by one": [r".*: year \+ 1", rf"{SURVEYS} age \+ 1"],
    "A column that slid by a row": [
        ".*: (weight|line|score|cpi|ppp) slid a row",
        ".*: (prevalence|sample_size|hrql|.*se|standard_error) slid a row",
        "hale (counts|joined): .*: deaths slid a row",
        "hale rates: .*: population slid a row",
    ],
    "One believable wrong value": [
        ".*: (population|weight) coded 9999",
        ".*: (headcount|income|coefficient) coded 0",
        "hale of tables: .*: prevalence (coded 0|/ 1000 in a cell)",
        ".*: coefficient / 1000 in a cell",
    ],
    "Part of a survey in another unit": [
        f"{SURVEYS} (income . 1000?|(weight|score) / 1000) in a (cell|part)"
    ],
    "Swapped labels or columns": [
        "(survey|prevalence|hale of tables|hale joined: people.csv)(: .*)?: sexes swapped",
        "survey: .*: weight swapped with (income|line)",
    ],
    "Wrong precision": [
        r".*: sample_size (/ 100|\* 100 in a .*|coded 9999)",
        ".*: (.*se|standard_error) (/ 1000 in a .*|coded 0)",
        "hrql coefficients: .*: standard_error / .*",
    ],
    "One place or group in another unit": [
        "hale rates: .*: population . 1000? in a part",
        "headcounts: .*: headcount / 1000 in a .*",
    ],
    "Repeated respondents": ["hrql survey: .*: a (row|part) doubled"],
    "A table for both sexes": [f"({TABLES}|hale of tables): .*: total of sex as Total"],
}
# Mistakes that only one guard sees, with the kind of its warning.
ALWAYS_TRIED = {
    "rates: rates.csv: oldest ages dropped": "last_band_not_open",
    "rates: rates.csv: death_rate coded 0": "implausible_age_pattern",
    "rates: rates.csv: year + 543": "implausible_year",
    "survivors: rates.csv: oldest ages dropped": "last_band_not_open",
    "probabilities: rates.csv: ages from 65 dropped": "last_band_not_open",
    "frontier: gdp.csv: gdp coded 9999": "missing_code_in_series",
    "frontier: gdp.csv: gdp * 100 in a part": "income_outlier",
    "survey: people.csv: weight * 100 in a part": "uneven_weights",
    "survey: people.csv: line / 1000 in a part": "doubtful_scale",
    "survey: people.csv: a part doubled": "people_repeated",
    "survey: people.csv: ages from 65 dropped": "empty_age_band",
    "headcounts: people.csv: people * 100 in a part": "population_in_thousands",
    "headcounts: people.csv: people / 1000 in a part": "population_in_thousands",
    "prevalence: poor.csv: prevalence * 100": "doubtful_scale",
    "prevalence: poor.csv: prevalence / 100": "extreme_headcount",
    "prevalence: poor.csv: prevalence coded 0": "implausible_prevalence",
    "prevalence: poor.csv: age as band numbers": "ages_are_codes",
    "prevalence: poor.csv: ages 40 to 49 dropped": "ages_not_covered",
    "hale counts: groups.csv: sample_size * 1000": "doubtful_scale",
    "hale counts: groups.csv: prevalence / 1000 in a part": "implausible_weights",
    "hale rates: groups.csv: hrql / 1000 in a part": "implausible_weights",
    "hale rates: groups.csv: hrql coded 0": "implausible_weights",
    "hale rates: groups.csv: population * 100 in a cell": "implausible_population",
    "hale probabilities: groups.csv: age + 1": "implausible_age_pattern",
    "hale probabilities: groups.csv: ages from 65 dropped": "last_band_not_open",
    "hale of tables: limited.csv: prevalence swapped with se": "doubtful_scale",
    "hrql survey: people.csv: score coded 0": "missing_code",
    "hrql coefficients: terms.csv: coefficient coded -9": "implausible_weights",
    "hrql coefficients: terms.csv: standard_error * 100": "doubtful_scale",
}
IS_UNDETECTABLE = re.compile("|".join(each for own in UNDETECTABLE.values() for each in own))


def detectable(name):
    return {
        label: (file_name, rows)
        for file_name, file in CLEAN[name].files.items()
        for mistake, rows in mistakes(file)
        if not IS_UNDETECTABLE.fullmatch(label := f"{name}: {file_name}: {mistake}")
    }


@pytest.mark.parametrize("name", CLEAN)
def test_no_mistake_moves_a_result_in_silence(project, name):
    trial = Trial(project, CLEAN[name])  # It raises if the clean project has a warning.
    possible = detectable(name)
    is_whole = os.environ.get("LIFEYEARS_ALL_MISTAKES")
    chosen = possible if is_whole else random.Random(name).sample(sorted(possible), 2)
    outcomes = {label: trial.outcome(*possible[label]) for label in chosen}
    assert {label: said for label, said in outcomes.items() if said.startswith("SILENT")} == {}
    for label, kind in ALWAYS_TRIED.items():
        if label.startswith(f"{name}:"):
            assert trial.outcome(*possible[label]).startswith(f"warned: {kind}"), label


def test_the_manual_lists_the_mistakes_that_cannot_be_detected():
    page = (CHECKOUT / "docs/guards.md").read_text("utf-8")
    section = page.partition("## Mistakes that cannot be detected")[2]
    assert re.findall(r"^\| ([A-Z][^|]*) \|", section, re.M) == list(UNDETECTABLE)
