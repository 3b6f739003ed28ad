import os
import unicodedata

import pytest

from lifeyears.project.file_names import find_files
from lifeyears.project.loading import has_been_edited, load_project

TEXT = '# Año 2019\n[indicators.gdp]\npath = "datos/Perú.csv"\n'


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" ", "\xa0").encode(),
        TEXT.replace('"', "'").replace("/", "\\").encode(),
    ],
    ids=["bom", "utf-16", "cp1252", "cr", "no-break spaces", "backslashes"],
)
def test_a_project_file_reads_the_same_from_any_editor(project, content):
    file = project.write(unicodedata.normalize("NFD", "datos/Perú.csv"), "")
    project.write("lifeyears.toml", content)
    loaded = load_project(project.folder)
    [found] = find_files(loaded.indicators["gdp"].paths())
    assert found.samefile(file)
    assert not has_been_edited(loaded)
    project.write("lifeyears.toml", f"seed = 2\n{TEXT}")
    assert has_been_edited(loaded)


SLIPS = {
    "curly quotes": TEXT.replace('"datos', "“datos"),
    "a backslash starts an escape": TEXT.replace("/", "\\"),
    "a backslash that TOML reads as an escape": TEXT.replace("/", "\\r"),
    "double quotes around text": TEXT.replace('"', ""),
    "lower case": TEXT + "countries = False",
    "not an encoding": TEXT + 'encoding = "ansii"',
    "`files` does not name": TEXT + 'sheet = { homes = "H" }',
    "nested too deeply": "a = " + "[" * 5000,
    "size limit of 1 MB": "# padding\n" * 100_001,
    "Save it as UTF-8": bytes(range(256)),
    "no file is at" if os.name == "nt" else "File name too long": TEXT.replace("datos", "a" * 300),
}


@pytest.mark.parametrize("way_out", SLIPS)
def test_a_slip_in_the_project_file_gets_its_way_out(project, way_out):
    assert way_out in project.refusal(SLIPS[way_out])


def test_a_folders_documents_and_litter_are_not_its_data(project):
    for name in ("README.txt", "guide.pdf", ".DS_Store", "~$a.xlsx", "Thumbs.db", "a.xlsx"):
        project.write(f"data/{name}", "")
    assert [file.name for file in find_files([str(project.folder / "data")])] == ["a.xlsx"]
