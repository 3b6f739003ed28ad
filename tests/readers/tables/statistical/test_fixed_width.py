import gzip

import pytest

from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.project.file_names import find_files
from lifeyears.readers.tables.files import opening


def variable(name, start, end, inside="", **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    place = f'<location StartPos="{start}" EndPos="{end}"/>'
    return f'<var name="{name}"{written}>{place}{inside}</var>'


def category(code, label, missing="N"):
    return f'<catgry missing="{missing}"><catValu>{code}</catValu><labl>{label}</labl></catgry>'


def codebook(variables, structure="", title="Codebook for an IPUMS extract", data="x.dat"):
    return f"""<codeBook xmlns="ddi:codebook:2_5"><docDscr><titl>{title}</titl></docDscr>
        <fileDscr ID="F"><fileTxt><fileName>{data}</fileName>{structure}</fileTxt></fileDscr>
        <dataDscr>{"".join(variables)}</dataDscr></codeBook>"""


TEXT = '<varFormat type="character"/>'
FLAT = [
    variable("AGE", 1, 2, "<labl>Age</labl>" + category("99", "Unknown", missing="Y")),
    variable("TOWN", 3, 6, TEXT),
    variable("WT", 7, 11, dcml=2),
    variable("SEX", 12, 12, category(1, "Male") + category(2, "Female")),
    variable("PAY", 13, 16),
]
LINES = b"07Le\xf3n001501-012\n99Ica  12.52    \n450042123452+300\n"
COLUMNS = {
    "AGE": [7, None, 45],
    "TOWN": ["León", "Ica", "0042"],
    "WT": [1.5, 12.5, 123.45],
    "SEX": [1, 2, 2],
    "PAY": [-12, None, 300],
}
NESTED = codebook(
    [
        variable("RECTYPE", 1, 1, TEXT, rectype="H P"),
        variable("SERIAL", 2, 3, rectype="H P"),
        variable("RENT", 4, 6, rectype="H"),
        variable("AGE", 4, 5, rectype="P"),
    ],
    '<fileStrc><recGrp keyvar="SERIAL" recidvar="RECTYPE" rectype="P"/>'
    '<recGrp recidvar="RECTYPE" rectype="H"/></fileStrc>',
)


@pytest.fixture
def read(project, monkeypatch):
    monkeypatch.setattr("lifeyears.readers.tables.statistical.fixed_width._BYTES_AT_ONCE", 8)

    def read(description, lines, data="x.dat", path="codebook.xml", **keys):
        project.write("codebook.xml", description)
        project.write(data, lines)
        with opening(FileBlock(**keys)) as opener:
            files = find_files([str(project.folder / path)])
            [table] = [each for file in files for each in opener.tables_with(file, bool)]
            rows = table.connection.sql(f"FROM {table.rows()}").to_arrow_table()
            return rows.rename_columns(table.header).to_pydict()

    return read


@pytest.mark.parametrize("path", ["codebook.xml", "x.dat.gz", "*", "."])
def test_the_codebook_the_data_or_their_folder_gives_the_same_columns(read, path):
    assert read(codebook(FLAT), gzip.compress(LINES), "x.dat.gz", path) == COLUMNS


def test_windows_line_ends_and_trimmed_blanks_change_nothing(read):
    lines = LINES.replace(b"    \n", b"\n").replace(b"\n", b"\r\n") + b"\r\n\x1a"
    assert read(codebook(FLAT, title="A census"), lines) == COLUMNS


def test_a_delimited_file_is_not_cut_by_the_codebook_beside_it(read):
    assert read(codebook(FLAT), b"AGE\tSEX\n7\t1\n", path="x.dat") == {"AGE": ["7"], "SEX": ["1"]}


def test_people_in_a_hierarchical_file_get_their_households_columns(read):
    lines = b"H01300\nP0130\nP0104\nP0109\nH02999\nH03450\nP0371\n"
    assert read(NESTED, lines) == {
        "RECTYPE": ["P"] * 4,
        "SERIAL": [1, 1, 1, 3],
        "AGE": [30, 4, 9, 71],
        "RENT": [300, 300, 300, 450],
    }
    assert read(NESTED, lines, member="H")["RENT"] == [300, 999, 450]


@pytest.mark.parametrize(
    ("description", "lines", "cause"),
    [
        (codebook(FLAT), LINES[:-3], "line 3 of x.dat does not have the codebook's 16 characters"),
        (codebook(FLAT[:-1]), LINES, "line 1 of x.dat does not have the codebook's 12 characters"),
        (codebook([*FLAT, variable("N", 17, 18)]), LINES, "line 1 .* codebook's 18 characters"),
        (codebook(FLAT), LINES.replace(b"45", b"4x", 1), "line 3 .* no number where AGE"),
        (codebook(FLAT), LINES.replace(b"45", b"4\xf3", 1), "line 3 .* no number where AGE"),
        (codebook(FLAT), b"", "x.dat is empty"),
        (codebook([variable("AGE", 5, 2)]), LINES, "no possible position or decimals for AGE"),
        (codebook(FLAT)[:-30], LINES, "codebook.xml is damaged"),
        (codebook(FLAT, data="y.dat"), LINES, "Put y.dat or y.dat.gz in the same folder"),
        (NESTED, b"P0130\n", "line 1 .* follows no household"),
        (NESTED, b"H01300\nH02450\nP0130\n", "line 3 .* household of another SERIAL"),
        (NESTED, b"H01300\nX0130\n", "line 2 .* no record type"),
    ],
    ids=lambda value: "",
)
def test_a_file_that_does_not_fit_its_codebook_is_refused(read, description, lines, cause):
    with pytest.raises(InputError, match=cause):
        read(description, lines)


@pytest.mark.parametrize("entity", ['"Age"', 'SYSTEM "x.dat"'])
def test_entities_are_never_expanded(read, entity):
    description = codebook([variable("AGE", 1, 16, "<labl>&a;</labl>")])
    with pytest.raises(InputError, match="declares XML entities"):
        read(f"<!DOCTYPE codeBook [<!ENTITY a {entity}>]>{description}", LINES)


def test_a_codebook_cannot_point_out_of_its_folder(project):
    project.write("x.dat", LINES)
    file = project.write("inner/codebook.xml", codebook(FLAT, data="../x.dat"))
    with pytest.raises(InputError, match="its data are not beside it"):
        find_files([str(file)])


def test_the_data_beside_a_codebook_are_cited_and_a_change_in_them_is_seen(project):
    variables = [variable("AGE", 1, 2), variable("WT", 3, 5, dcml=2), variable("WELL", 6, 6)]
    project.write("x.xml", codebook(variables))
    block = """
        draws = 20
        [hrql.extract]
        files = { people = "x.xml" }
        score = "WELL"
        age = "AGE"
        age_bands = [20]
        weight = "WT"
        """
    hashes = []
    for lines, share in [(b"303001\n401000\n", 0.75), (b"301001\n403000\n", 0.25)]:
        project.write("x.dat", lines * 20)
        project.build(block, checks=False)
        assert project.value("SELECT estimate FROM marts.hrql_coefficients") == pytest.approx(share)
        sources = project.query("SELECT file, sha256 FROM marts.sources ORDER BY file")
        assert list(sources["file"]) == ["x.dat", "x.xml"]
        hashes.append(sources["sha256"][0])
    assert hashes[0] != hashes[1]
