"""The refusal of a table that was not recognised, with the keys that would read it."""

from lifeyears.project.sources import IndicatorSource, Source
from lifeyears.quoting import identifier
from lifeyears.readers.labels.ages import is_age
from lifeyears.readers.layouts.general.advice import Unsettled, columns_found, written
from lifeyears.readers.layouts.general.arithmetic import first_age, proposed_columns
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
    if _has_another_table(table, keys, found):
        doubt += (
            " Check whose table this is: the columns further right hold another, perhaps of the "
            "other sex. Give each table a block, with its `sex`."
        )
    return Unsettled(
        f"{opening} By the arithmetic of a life table, this would read it: {written(proposed)}."
        f"{doubt}",
        proposed,
    )


def _has_another_table(table: Table, keys: Keys, found: dict[str, str]) -> bool:
    """Whether the proposal takes one of several tables that stand side by side."""
    taken = [name for kind, name in found.items() if kind != "age"]
    if (age := _age_column(table, keys)) is None or not set(taken) <= set(table.header):
        return False
    last = max(map(table.header.index, taken))
    others, _ = proposed_columns(
        table, age, [at for at in numeric_columns(table, keys) if at > last]
    )
    return others.keys() == found.keys() - {"age"}


def _age_column(table: Table, keys: Keys) -> int | None:
    ages = (at for at in free_columns(table, keys)[:10] if _may_be_ages(table, at))
    return keys["age"][0] if "age" in keys else next(ages, None)


def _life_table_columns(table: Table, keys: Keys) -> tuple[dict[str, str], int]:
    across = [
        each for each in split_values(table, keys, numeric_columns(table, keys)) if each.labels
    ]
    if "age" not in keys and any("age" in each.labels for each in across):
        return {"death_rate": VALUE}, 1
    if (age := _age_column(table, keys)) is None:
        return {}, 1
    keys = {"age": [age]} | keys
    positions, scale = proposed_columns(table, age, numeric_columns(table, keys))
    found = {name: table.header[at] for name, at in positions.items()}
    rests = {each.position: " ".join(each.rest) for each in across}
    if len(set(rests.values())) < len(rests):  # The same for each sex or year: name them all.
        for name, at in positions.items():
            if at in rests and (not rests[at] or table.named(rests[at])):
                found[name] = rests[at] or VALUE
    return {"age": _as_ages(table, age)} | found, scale


def _may_be_ages(table: Table, position: int) -> bool:
    ages = list(map(first_age, labels_in(table, position)))
    starts = [age for age in ages if age is not None]
    return len(starts) > max(4, 0.8 * len(ages)) and starts == sorted(starts) and starts[-1] < 131


def _as_ages(table: Table, position: int) -> str:
    """The column's header, or SQL for its first numbers where those tell unknown labels apart."""
    labels, header = labels_in(table, position), table.header[position]
    starts = set(map(first_age, labels)) - {None}
    if all(map(is_age, labels)) or len(starts) < len(labels):
        return header
    return f"regexp_extract({identifier(header)}, '[0-9]+')"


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
