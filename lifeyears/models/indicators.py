"""An indicator's series, without codes for missing values, and judged for mistakes in its unit."""

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.labels.places import country_code

_NINES = [10.0**digits - 1 for digits in range(2, 13)]
_CODES = [-1, -9, -88, -888, -8888, -998, -9998, -99.9, -999.9, -99.99, -999.99]
_CODES += [*_NINES[1:], *(-each for each in _NINES)]
_OUT_OF_LINE, _OUTSIDE = 2.5, 1.25
_BREAK = 30
_STEADY = 1.5
# The World Bank gives each of these over six million people in every year since 1960.
_LARGE_COUNTRIES = """AFG ARG AUS AUT BEL BGD BGR BLR BRA CAN CHL CHN COD COL CUB CZE DEU DZA EGY
ESP ETH FRA GBR GHA GRC HUN IDN IND IRN IRQ ITA JPN KAZ KEN KOR LKA MAR MEX MMR MOZ MYS NGA NLD
NPL PAK PER PHL POL PRK PRT ROU RUS SDN SRB SWE THA TUR TZA UGA UKR USA UZB VEN VNM ZAF"""
_FEWEST_IN_A_LARGE_COUNTRY, _SINCE = 2_000_000, 1950
_MOST_IN_A_COUNTRY = 2e9


def without_missing_codes(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Leave out a value such as -999 or 99999, where it cannot be one of the series."""
    if not (is_like := rows["value"].isin(_CODES)).any():
        return rows
    value, others = rows["value"], rows["value"].mask(is_like)
    own = others.abs().groupby([rows["location"], rows["sex"]])
    least, most = own.transform("min"), own.transform("max").fillna(others.abs().max())
    is_far = (value.abs() > _OUT_OF_LINE * most) | (value.between(0, least / _OUT_OF_LINE))
    is_code = is_like & is_far & (value.abs() > 9)
    if others.min() >= 0:
        # A series with no other negative value may yet have one near zero, as inflation can.
        is_code |= is_like & (value < 0) & ((value < -9) | (least > -10 * value))
    for place, found in rows[is_code].groupby("location"):
        codes, years = found["value"].unique(), found["year"].dropna().unique()
        when = f" in {listed(sorted(map(int, years)))}" if len(years) else ""
        notes.warn(
            "missing_code_in_series",
            f"The value {listed(f'{each:.12g}' for each in codes)}{when} is far from the rest of "
            "the series, so it was taken as a code for a missing value and left out.",
            place,
            only_if=bool((codes > -99).any()),
        )
    is_outside = (value > _OUTSIDE * own.transform("max")) | (value < least / _OUTSIDE)
    for place, found in rows[is_like & ~is_code & is_outside & (value > 9)].groupby("location"):
        notes.warn(
            "missing_code_in_series",
            f"The value {found['value'].iat[0]:.12g} lies outside the rest of the series, and was "
            "kept. If it is a code for a missing value, empty its cells.",
            place,
        )
    if is_code.all():
        raise InputError("every value is a code for a missing one.")
    return rows[~is_code]


def unit_breaks(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows after a change of unit, each with its `year_before` and `value_before`.

    That is a leap between steady years. Runaway prices rise year after year.
    """
    rows = rows[rows["value"] > 0].dropna(subset="year").sort_values(["location", "sex", "year"])
    rows = rows.assign(series=rows.groupby(["location", "sex"]).ngroup(), log=np.log(rows["value"]))
    before = rows.groupby("series")[["year", "value", "log"]].shift()
    step = (rows["log"] - before["log"]).where(rows["year"] - before["year"] <= 5)
    earlier, later = (step.groupby(rows["series"]).shift(side) for side in (1, -1))
    is_calm = [~(each.abs() > np.log(_STEADY)) for each in (earlier, later)]
    is_undone = (step + later).abs() < np.log(_STEADY)
    is_break = (step.abs() > np.log(_BREAK)) & is_calm[0] & (is_calm[1] | is_undone)
    # A value of one digit, such as 0.1, is often just the least that the publisher prints.
    smaller = np.minimum(rows["value"], before["value"])
    digits = smaller / 10 ** np.floor(np.log10(smaller))
    is_break &= (smaller >= 1) | ((digits - digits.round()).abs() > 1e-6)
    return rows.join(before.add_suffix("_before"))[is_break]


def warn_of_breaks(rows: pd.DataFrame, notes: Notes) -> None:
    if (breaks := unit_breaks(rows).drop_duplicates("location")).empty:
        return
    examples = (
        f"{it.location} (from {it.value_before:,.6g} in {it.year_before:.0f} to {it.value:,.6g} "
        f"in {it.year:.0f})"
        for it in breaks.itertuples()
    )
    notes.warn(
        "break_in_series",
        f"The series leaps more than {_BREAK}-fold between steady years in "
        f"{counted(len(breaks), 'place')}: {listed(examples, 4)}. Check that all years are in the "
        "same unit and currency.",
        breaks["location"].iat[0] if len(breaks) == 1 else None,
    )


def fewest_people(places: pd.Index, years: int | Array) -> Array:
    """A population that each place is known to exceed by far, or else 0."""
    is_large = places.isin(_LARGE_COUNTRIES.split()) & (years >= _SINCE)
    return np.where(is_large, _FEWEST_IN_A_LARGE_COUNTRY, 0)


def doubt_populations(name: str, people: pd.Series, fewest: Array, notes: Notes) -> None:
    """Warn if the indicator `name` gives the places of its index numbers that they cannot have."""
    giants = people[people > _MOST_IN_A_COUNTRY]
    for found, fault in (
        (
            people[people < fewest],
            "far fewer people than live there. If it is in thousands, multiply it out",
        ),
        (
            giants[[bool(country_code(each)) for each in giants.index]],
            "more people than any country has. Check its unit",
        ),
    ):
        if found.size:
            places = listed((f"{place} {size:,.0f}" for place, size in found.to_dict().items()), 3)
            notes.warn("population_in_thousands", f"{name} gives {places}: {fault}.")
