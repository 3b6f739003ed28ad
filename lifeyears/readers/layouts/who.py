"""What WHO's layouts share: the life table's columns."""

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.readers import labels
from lifeyears.readers.layouts.layout import Rows, at_birth

LICENCE = "WHO, non-commercial use"
SURVIVORS, PERSON_YEARS, EXPECTANCY = "LIFE_0000000031", "LIFE_0000000033", "LIFE_0000000035"
# Deaths (32) and years still to live (34) add nothing to these.
_COLUMNS = {
    "LIFE_0000000029": "death_rate",
    "LIFE_0000000030": "death_probability",
    SURVIVORS: "survivors",
    PERSON_YEARS: "person_years",
}


def life_table_rows(rows: pd.DataFrame, file: str, notes: Notes) -> Rows:
    """From records of `series`, `age`, `value`, and whichever of place, year and sex they have."""
    rows = rows.dropna(subset="value")
    rows = rows.assign(**labels.age_bands(rows["age"], file))
    keys = rows.filter(["location", "year", "sex", "age_start", "age_end"])
    values = {
        name: rows["value"].where(is_column)
        for code, name in _COLUMNS.items()
        if (is_column := rows["series"] == code).any()
    }
    for name in ("death_rate", "death_probability"):
        if name in values and "person_years" not in values and _is_rounded(values[name]):
            notes.warn(
                "rounded_values",
                f"{file} rounds {name} to three decimals. For a precise life table, download lx "
                "and nLx as well.",
            )
    expectancies = keys.drop(columns="age_end").assign(life_expectancy=rows["value"])
    expectancies = expectancies[rows["series"] == EXPECTANCY]
    return Rows(
        mortality=keys.assign(**values)[rows["series"].isin(list(_COLUMNS))],
        expectancies=expectancies,
        indicators=at_birth(expectancies, EXPECTANCY),
    )


def _is_rounded(values: pd.Series) -> bool:
    return bool((values.round(3) == values).sum() == values.count())
