import pandas as pd
import pytest

from lifeyears.models.indicators import warn_of_breaks, without_missing_codes
from lifeyears.notes import Notes


def judged(values):
    """The values that are kept, and the kinds of warning."""
    rows = pd.DataFrame({"value": values, "year": range(2000, 2000 + len(values))}, dtype=float)
    notes = Notes()
    kept = without_missing_codes(rows.assign(location="BOL", sex="both"), notes)
    warn_of_breaks(kept, notes)
    return kept["value"].tolist(), [each.kind for each in notes.taken if each.is_warning]


@pytest.mark.parametrize(
    ("values", "kept", "is_sure"),
    [
        ([2100, -999, 2300], [2100, 2300], True),
        ([-2.5, -99, 3.1], [-2.5, 3.1], True),
        ([2100, 99999, 2300], [2100, 2300], False),
        ([41000, 9999, 42000], [41000, 42000], False),
        ([55, -1, 60], [55, 60], False),
    ],
)
def test_a_code_for_a_missing_value_is_left_out(values, kept, is_sure):
    assert judged(values) == (kept, [] if is_sure else ["missing_code_in_series"])


@pytest.mark.parametrize(
    "values",
    [
        [9500, 9999, 10400],
        [2.5, -1, 3.1],
        [-7, -9, 8],
        [4.2, 0.1, 0.1, 0],
        [1.1, 9.3, 420, 31000, 95000],
    ],
    ids=["income", "inflation", "score", "headcount", "runaway prices"],
)
def test_a_real_series_is_left_alone(values):
    assert judged(values) == (values, [])


@pytest.mark.parametrize(
    "values", [[0.31, 0.33, 34, 35], [2100, 2200, 2300000, 2400, 2500], [2100, 2200, 2.3]]
)
def test_a_change_of_unit_is_warned_of(values):
    assert judged(values) == (values, ["break_in_series"])
