"""Each rule holds on the demo, and fails on the demo's table once it is broken on purpose."""

import tomllib
from pathlib import Path

import duckdb
import pytest

from lifeyears.contracts import CONTRACTS, MARTS
from lifeyears.contracts.provenance import WRITTEN_AT_PUBLISHING
from lifeyears.contracts.table import Contract, integer, share
from lifeyears.expectations import IDENTITIES
from lifeyears.expectations.validation import validate

# Each line of these files is a rule, its mart, and the columns to replace in order to break it.
DAMAGE = {
    rule: damage
    for file in sorted(Path(__file__).with_name("damage").glob("*.toml"))
    for rule, damage in tomllib.loads(file.read_text()).items()
}


def failures(demo, mart, query):
    with demo.opened() as database:
        return {
            each.rule: each.failure for each in validate(mart, database.sql(query)) if each.failure
        }


def test_every_identity_has_a_way_to_break_it():
    assert {rule.name for rules in IDENTITIES.values() for rule in rules} <= DAMAGE.keys()


@pytest.mark.parametrize("rule", DAMAGE)
def test_a_rule_fails_on_a_broken_table_and_names_its_rows(demo, rule):
    table, damage = DAMAGE[rule]
    mart = CONTRACTS[f"marts.{table}"]
    found = failures(demo, mart, f"SELECT * REPLACE ({damage}) FROM {mart.name}")
    assert f"{mart.key[0].name}=" in found[rule]


@pytest.mark.parametrize(
    "mart",
    [each for each in MARTS if each not in WRITTEN_AT_PUBLISHING],
    ids=lambda each: each.table,
)
def test_every_suite_fails_on_a_repeated_row_with_a_missing_key(demo, mart):
    row = f"(SELECT 1) LEFT JOIN (FROM {mart.name} LIMIT 1) ON true"
    blank = f"SELECT * REPLACE (NULL AS {mart.key[0].name}) FROM {row}"
    found = failures(demo, mart, f"{blank} UNION ALL {blank}")
    assert {"keys_are_unique", "columns_meet_contract"} <= found.keys()


def test_only_the_broken_row_is_named(demo):
    row = "location = 'XAL' AND year = 2010 AND sex = 'male' AND age_start = 50"
    query = f"SELECT * REPLACE (if({row}, -1, death_rate) AS death_rate) FROM marts.life_tables"
    found = failures(demo, CONTRACTS["marts.life_tables"], query)
    assert (
        "in 1 row: source=who, location=XAL, year=2010, sex=male, age_start=50"
        in found["columns_meet_contract"]
    )


def test_one_bad_row_in_many_is_found_beside_nan_and_many_are_all_counted():
    mart = Contract("marts.many", "", (integer("id", ""),), (share("part", ""),))
    part = "CASE id WHEN 7 THEN 'NaN'::DOUBLE WHEN 54321 THEN 1.5 ELSE 0.5 END"
    rows = duckdb.sql(f"SELECT id, {part} AS part FROM range(100000) AS ids (id)")
    _, columns = validate(mart, rows)
    assert "part is out of range in 1 row: id=54321" in columns.failure
    _, columns = validate(mart, rows.filter("id > 99000").project("id, 2.0 AS part"))
    assert "in 999 rows" in columns.failure


def test_room_for_rounding_in_life_expectancy_does_not_add_up_over_the_ages(demo):
    bands_left = "count(*) OVER (PARTITION BY source, location, year, sex ORDER BY age_start DESC)"
    drift = f"life_expectancy + 1e-7 * {bands_left} AS life_expectancy"
    query = f"SELECT * REPLACE ({drift}) FROM marts.life_tables"
    assert "expectancy_is_years_left" in failures(demo, CONTRACTS["marts.life_tables"], query)
