import pytest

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
