"""DuckDB transforms: one file for each table, opening with a comment that gives its grain."""

import re
from importlib.resources import files


def sql_text(name: str) -> str:
    """A transform, by a name such as `marts/pfle`."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def has_sql(name: str) -> bool:
    return files(__name__).joinpath(f"{name}.sql").is_file()


def sql_names(folder: str) -> list[str]:
    found = files(__name__).joinpath(folder).iterdir()
    return sorted(f"{folder}/{file.name.removesuffix('.sql')}" for file in found)


def tables_read(sql: str) -> set[str]:
    """The staging tables and marts that a query names."""
    return set(re.findall(r"\b(?:staging|marts)\.\w+", re.sub(r"--.*", "", sql)))
