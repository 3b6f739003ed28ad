"""What a publisher calls an indicator, with its unit, for the axes of the report."""

from lifeyears.readers.layouts.layout import found_columns
from lifeyears.readers.tables.table import Table

_COLUMNS = {
    "code": ("Indicator Code", "Series Code", "indicator.id", "IndicatorCode", "GHO (CODE)"),
    "name": (
        *("Indicator Name", "Series Name", "indicator.value", "GHO (DISPLAY)", "IND_NAME"),
        *("STRUCTURE_NAME", "Indicator"),
    ),
    "unit": ("Unit of measure", "unit", "UNIT_MEASURE", "UOM"),
}


def series_title(table: Table, code: str | None) -> str | None:
    """None unless all the rows of the series agree on a name."""
    columns = found_columns(table, **_COLUMNS)
    if "name" not in columns:
        header = table.find(code) if code else None
        return header if header and " " in header else None
    rows = table.read(columns).drop(columns="row").drop_duplicates()
    if code and "code" in rows:
        rows = rows[rows["code"].str.casefold() == code.casefold()]
    said = {name: rows[name].dropna().unique() for name in ("name", "unit") if name in rows}
    if len(said["name"]) != 1:
        return None
    units = said.get("unit", [])
    return f"{said['name'][0]} ({units[0]})" if len(units) == 1 else str(said["name"][0])
