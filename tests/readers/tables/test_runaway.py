import duckdb
import pytest

from lifeyears.problems import InputError
from lifeyears.readers.tables import runaway


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(runaway, "SUSPECT", runaway.Allowance(0.1, 0))
    monkeypatch.setattr(runaway, "ORDINARY", runaway.Allowance(1, 0))
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.execute(
            """CREATE TABLE people AS SELECT range AS id, range // 2 AS home, range % 2 AS sex
               FROM range(200000);
               CREATE TABLE homes AS SELECT range AS home, range % 2 AS sex FROM range(100000)"""
        )

        def run(expression, source="people"):
            guard = runaway.Guard(connection, 300_000)
            guard.examine("from", f"SELECT 1 FROM {source}")
            guard.examine("weight", f"SELECT {expression} FROM {source}")
            with guard.watching():
                query = f"SELECT max(value) FROM (SELECT {expression} AS value FROM {source})"
                return connection.execute(query).fetchall()[0][0]

        yield run


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("people, homes", "no condition, which pairs each of about 200,000 rows with each of 100,"),
        ("people JOIN homes ON true", "no condition"),
        ("people JOIN homes ON people.home <> homes.home", "no equality"),
        ("people JOIN homes USING (sex)", "match each row with many others"),
    ],
)
def test_a_join_that_runs_away_is_stopped_with_its_cause(run, source, cause):
    with pytest.raises(InputError, match=f"was stopped .* `from` has a join .*{cause}"):
        run("hash(id, homes.home)", source)
    assert run("id") == 199_999


def test_a_cross_join_inside_an_expression_is_blamed_on_its_key(run):
    with pytest.raises(InputError, match="`weight` has a join with no condition"):
        run("(SELECT max(hash(a.id, b.id)) FROM people a, people b)")


@pytest.mark.parametrize(
    "expression",
    [
        "(SELECT sum(range) FROM range(100000000000))",
        "'é' || len(RANGE (1, 10 * 10000000 + 1))",
        "len(range(len(generate_series(100000000, 0, -1))))",
        "len(repeat('ab', 50000000))",
    ],
)
def test_a_huge_series_is_refused_before_it_is_built(run, expression):
    with pytest.raises(InputError, match=r"`weight` would run away: .* makes 100,000,000"):
        run(expression)


def test_a_recursion_with_no_end_is_stopped(run):
    endless = "WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) SELECT max(n) FROM t"
    with pytest.raises(InputError, match="recursion with no end"):
        run(f"({endless})")


@pytest.mark.parametrize(
    ("expression", "source", "largest"),
    [
        ("id", "people JOIN homes USING (home)", 199_999),
        ("top - id", "people, (SELECT max(id) AS top FROM people)", 199_999),
        ("range", "people JOIN range(0, 100000000000, 10000000000) ON id >= range", 0),
        ("len(range(sex + 2))", "people", 3),
        ("len('range(100000000000)')", "people", 19),
    ],
)
def test_ordinary_work_is_let_through(run, expression, source, largest):
    assert run(expression, source) == largest


def test_a_second_statement_is_not_run_by_examining_it(run):
    with pytest.raises(duckdb.ParserException):
        run("1; DROP TABLE homes; SELECT 1")
    assert run("home", "homes") == 99_999
