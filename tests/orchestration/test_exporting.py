import zipfile

import duckdb
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from sandbox import Sandbox, lifeyears

from lifeyears.contracts import MARTS
from lifeyears.orchestration.exporting import export_marts
from lifeyears.project.folders import Folders

GROUPS = ["-5", "</script><b>x", "<r>x</r>", "=1+1", 'O\'Brien "North"', "http://x.example", "{=2}"]


@pytest.fixture(scope="module")
def odd_names(tmp_path_factory):
    project = Sandbox(tmp_path_factory.mktemp("odd names"))
    rows = [(group, age, rate) for group in GROUPS for age, rate in ((0, 0.002), (50, 0.04))]
    project.write("groups.csv", pd.DataFrame(rows, columns=["name", "age", "rate"]))
    block = 'path = "groups.csv"\ngroups = "name"\ncolumns = { age = "age", death_rate = "rate" }'
    project.build(f"[hale.odd]\n{block}", checks=False)
    with duckdb.connect(project.database) as database:
        database.execute("CREATE TABLE marts.an_analysts_own AS SELECT [1, 2] AS list")
    return project


def test_parquet_holds_every_mart_exactly(odd_names, tmp_path):
    assert (
        lifeyears("export", odd_names.folder, "--to", tmp_path, "--format", "parquet").returncode
        == 0
    )
    assert {file.stem for file in tmp_path.iterdir()} == {mart.table for mart in MARTS}
    exported, stored = (
        pd.read_parquet(tmp_path / "hale.parquet"),
        odd_names.query("FROM marts.hale"),
    )
    assert exported["estimate"].tolist() == stored["estimate"].tolist()
    assert set(exported["subgroup"]) == set(GROUPS)


def test_csv_disarms_formulas_and_says_so(odd_names, tmp_path, capsys):
    export_marts(Folders(odd_names.folder), tmp_path, "csv")
    assert set(pd.read_csv(tmp_path / "hale.csv")["subgroup"]) == {*GROUPS, "'=1+1"} - {"=1+1"}
    assert "hale.subgroup: an apostrophe was put before 2 values" in capsys.readouterr().err


def test_a_workbook_keeps_text_as_typed_and_long_marts_whole(odd_names, tmp_path, monkeypatch):
    monkeypatch.setattr("lifeyears.orchestration.exporting.ROWS_PER_SHEET", 10)
    export_marts(Folders(odd_names.folder), tmp_path, "xlsx")
    workbook = CalamineWorkbook.from_path(tmp_path / "lifeyears.xlsx")
    (header, *first), (_, *second) = (
        workbook.get_sheet_by_name(name).to_python() for name in ("hale", "hale 2")
    )
    assert sorted(row[header.index("subgroup")] for row in first + second) == sorted(GROUPS * 2)
    with zipfile.ZipFile(tmp_path / "lifeyears.xlsx") as parts:
        sheets = b"".join(parts.read(name) for name in parts.namelist() if "worksheets" in name)
    assert b"</f>" not in sheets
    assert b"hyperlink" not in sheets


def test_a_target_that_is_a_file_is_refused(odd_names):
    result = lifeyears("export", odd_names.folder, "--to", odd_names.folder / "groups.csv")
    assert result.returncode == 2
    assert "nothing can be written to" in result.stderr
