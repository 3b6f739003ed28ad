"""The refusal of a table that was not recognised, with the keys that would read it."""

from lifeyears.project.sources import IndicatorSource, Source
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.layouts.general.advice import Unsettled, columns_found, written
from lifeyears.readers.layouts.general.arithmetic import proposed_columns
from lifeyears.readers.layouts.general.keys import Keys, is_numeric, key_columns, labels_in
from lifeyears.readers.layouts.general.values import (
    VALUE,
    candidates,
    free_columns,
    numeric_columns,
    split_values,
)
from lifeyears.readers.layouts.layout import rates_per
from lifeyears.readers.tables.table import Table

_OTHER_MEASURES = "death_probability, survivors, or deaths and population"


def unrecognised(table: Table, source: Source, *, as_life_table: bool) -> Unsettled:
    keys, named = key_columns(table, source), source.named_columns()
    opening = f"{table.name} is in no known layout. {columns_found(table)}"
    if not as_life_table:
        found = _indicator_columns(table, keys, source)
        proposal = {"columns": found | named}
        needs = "An indicator needs a place and a value"
        example = written(proposal if found else {"columns": {"location": "...", VALUE: "..."}})
        return Unsettled(
            f"{opening} {needs}. Name their columns, as in {example}, or give `location` if all "
            "the rows share one.",
            proposal if found else {},
        )
    found, scale = _life_table_columns(table, keys)
    if not found.keys() - {"age"}:
        example = written({"columns": {"age": found.get("age", "..."), "death_rate": "..."}})
        return Unsettled(
            f"{opening} A life table needs an age and a death_rate, or else {_OTHER_MEASURES}. "
            f"Name their columns, as in {example}."
        )
    proposed: dict[str, object] = {"columns": found | named}
    if scale > 1 and not rates_per(source) and "survivors" not in found:
        proposed["rates_per"] = scale
    doubt = ""
    if not {"survivors", "life_expectancy"} & found.keys():
        doubt = (
            " Check whether the values are rates (death_rate) or probabilities (death_probability)."
        )
    return Unsettled(
        f"{opening} By the arithmetic of a life table, this would read it: {written(proposed)}."
        f"{doubt}",
        proposed,
    )


def _life_table_columns(table: Table, keys: Keys) -> tuple[dict[str, str], int]:
    across = [
        each for each in split_values(table, keys, numeric_columns(table, keys)) if each.labels
    ]
    if "age" not in keys:
        if any("age" in each.labels for each in across):
            return {"death_rate": VALUE}, 1
        ages = [at for at in free_columns(table, keys)[:10] if _may_be_ages(table, at)]
        if not ages:
            return {}, 1
        keys = keys | {"age": ages[:1]}
    age = keys["age"][0]
    positions, scale = proposed_columns(table, age, numeric_columns(table, keys))
    found = {name: table.header[at] for name, at in positions.items()}
    rests = {each.position: " ".join(each.rest) for each in across}
    if len(set(rests.values())) < len(rests):  # The same for each sex or year: name them all.
        for name, at in positions.items():
            if at in rests and (not rests[at] or table.named(rests[at])):
                found[name] = rests[at] or VALUE
    return {"age": table.header[age]} | found, scale


def _may_be_ages(table: Table, position: int) -> bool:
    bands = [age_band_of(label) for label in labels_in(table, position)]
    starts = [band[0] for band in bands if band]
    return len(starts) > max(4, 0.8 * len(bands)) and starts == sorted(starts) and starts[-1] < 131


def _indicator_columns(table: Table, keys: Keys, source: Source) -> dict[str, str]:
    free = free_columns(table, keys)
    places = keys.get("location") or [at for at in free if not is_numeric(table, at)]
    values = [
        at for at in candidates(table, keys) if is_numeric(table, at) and any(table.sample[at])
    ]
    if not places or not values:
        return {}
    place = max(places, key=lambda at: len(labels_in(table, at)))
    is_across = any(each.labels for each in split_values(table, keys, values))
    has_code = isinstance(source, IndicatorSource) and source.code
    found = {"location": table.header[place]}
    return found if is_across or has_code else found | {VALUE: table.header[values[-1]]}
