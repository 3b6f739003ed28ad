import ast

from samples import LIFE_TABLES, own_life_tables
from sandbox import CHECKOUT

from lifeyears.warning_kinds import known_kinds


def test_the_kinds_that_are_described_are_those_that_are_raised():
    raised = {
        node.args[0].value
        for folder in ("lifeyears", "assets", "expectations", "orchestration")
        for file in (CHECKOUT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("notes.warn")
    }
    assert sorted(raised) == sorted(known_kinds())


def test_an_accepted_kind_becomes_a_plain_note_and_a_misspelt_one_is_refused(project):
    rows = own_life_tables({"BOL": 1})
    project.write("rates.csv", rows.assign(age=rows["age"].replace({85: "85-89"})))
    is_warning = (
        "SELECT bool_or(is_warning) FROM marts.data_notes WHERE kind = 'last_band_not_open'"
    )
    assert project.build(LIFE_TABLES, checks=False).value(is_warning)
    accepting = LIFE_TABLES + 'accept = ["last_band_not_open"]'
    assert not project.build(accepting, checks=False).value(is_warning)
    assert 'Did you mean "last_band_not_open"' in project.refusal(accepting.replace("not_", ""))
