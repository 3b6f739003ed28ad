import numpy as np
from pytest import approx

from lifeyears.contracts.table import Contract, bounds, number, text
from lifeyears.models.drawn import MORTALITY, SURVEY, Drawn


def test_a_difference_pairs_draws_and_knows_both_its_sources():
    first, second = (
        Drawn(np.array([5.0, 4, 6]), {}, SURVEY),
        Drawn(np.array([3.0, 2, 4]), {}, MORTALITY),
    )
    assert (first - second).summary() == {
        "estimate": 2,
        "standard_error": 0,
        "lower": 2,
        "upper": 2,
        "uncertainty": "both",
    }


def test_arithmetic_matches_axes_by_name_and_keeps_the_labels_of_both():
    first = Drawn.of(np.array([[1.0, 2, 3], [4, 5, 6]]), {"sex": ["f", "m"], "age": [0, 1, 5]})
    second = Drawn.of(np.array([[10.0, 20], [30, 40]]), {"age": [5, 0], "sex": ["m", "f"]})
    total = first + second
    assert total.axes == {"sex": ["f", "m"], "age": [0, 5]}
    assert total.estimate.tolist() == [[41, 23], [34, 16]]
    assert (first * Drawn.of(np.array([2.0, 3]), {"sex": ["m", "f"]})).at(
        age=1
    ).estimate.tolist() == [6, 10]


def test_rows_hold_what_the_contract_has_and_an_undefined_estimate_has_no_interval():
    estimate = number("estimate", "")
    table = Contract(
        "marts.x", "", (text("place", ""),), (estimate, *bounds(estimate), number("other", ""))
    )
    draws = np.arange(101.0)[:, None].repeat(2, axis=1)
    drawn = Drawn.of(np.array([50, np.nan]), {"place": ["a", "b"]}, draws, SURVEY)
    first, second = drawn.rows(table, other=drawn * 2)[1].to_pylist()
    assert first == approx(
        {"place": "a", "estimate": 50, "lower": 2.5, "upper": 97.5, "other": 100}
    )
    assert np.isnan([second["lower"], second["upper"]]).all()
