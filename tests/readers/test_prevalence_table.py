import pytest
from pytest import approx

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.block import FileBlock
from lifeyears.readers.prevalence_table import read_prevalence

TABLE = """\
sex,age,prevalence,standard_error
female,0-14,0.3,0.02
female,15+,0.2,0.02
male,0-14,0.4,0.02
male,15+,0.1,0.01
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("male,15+,0.1,0.01\n", "", "lacks the male band from age 15"),
        ("0-14", "5-14", "lacks the female band from age 0"),
        ("0-14", "0-9", "do not end where the next band starts"),
        ("0.1,0.01", "0.1,", "1 row with no standard error"),
        ("0.1,0.01", "0.1,1.5", "too large for its prevalence, the first at data row 4"),
        ("0.1,0.01", "-0.1,0.01", "outside 0 to 100%"),
        ("\nmale", "\nfemale", "rows for female only"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(project, old, new, message):
    file = project.write("table.csv", TABLE.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_prevalence(FileBlock(), [file], "national", Notes())


def read(project, text, line="national"):
    notes = Notes()
    rows, _ = read_prevalence(FileBlock(), [project.write("table.csv", text)], line, notes)
    return rows, " ".join(each.note for each in notes.taken if each.is_warning)


@pytest.mark.parametrize(
    "text",
    [
        "age,prevalence,se\n0-14,0.005,0.001\n15+,0.004,0.001\n",
        "age,Prevalence (%),SE\n0-14,0.5,0.1\n15+,0.4,0.1\n",
        "age,prevalence,se\n0-14,0.5%,0.1%\n15+,0.4%,0.1%\n",
        "age;prevalence;se\n0-14;0,5 %;0,1 %\n15+;0,4 %;0,1 %\n",
        "line,age,prevalence,se\nnational,0,0.5,0.1\nnational,15,0.4,0.1\n"
        "8.30@2021,0,9,1\n8.30@2021,15,8,1\n",
    ],
    ids=["shares", "heading", "signs", "signs and commas", "beside a higher line"],
)
def test_percentages_below_one_are_not_taken_for_shares(project, text):
    rows, warnings = read(project, text)
    assert [*rows["prevalence"], *rows["standard_error"]] == approx([0.005, 0.004, 0.001, 0.001])
    assert not warnings


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (TABLE.replace("0.4,", "4,"), "1 value above 1 among 4, so all were read as percentages"),
        (TABLE.replace("15+", "15-24"), "stops short of age 25"),
        ("age,prevalence,lower,upper\n0+,0.3,0.2,0.4\n", "bounds are not used"),
    ],
)
def test_a_doubtful_table_gets_a_warning(project, text, warning):
    assert warning in read(project, text)[1]
