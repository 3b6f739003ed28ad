"""A rule is a quantity, computed in SQL for every row, and the range that it must stay in."""

from dataclasses import dataclass
from itertools import pairwise

from lifeyears.contracts.table import Column, Contract
from lifeyears.quoting import identifier, literal

ROUNDING = 1e-9


@dataclass(frozen=True)
class Limit:
    """`quantity` may use window functions and other rows of the mart. A NULL passes."""

    quantity: str
    low: float | None = None
    high: float | None = None
    fault: str = ""


@dataclass(frozen=True)
class Rule:
    name: str
    description: str
    limits: tuple[Limit, ...]


def in_order(name: str, description: str, *quantities: str, room: float = ROUNDING) -> Rule:
    """Each quantity is at most the next."""
    pairs = pairwise(quantities)
    return Rule(name, description, tuple(Limit(f"({a}) - ({b})", high=room) for a, b in pairs))


def equal(name: str, description: str, left: str, right: str, room: float = ROUNDING) -> Rule:
    return Rule(name, description, (Limit(f"({left}) - ({right})", -room, room),))


def column_definitions(table: Contract) -> str:
    return ", ".join(f"{identifier(column.name)} {column.type}" for column in table.columns)


def contract_rules(mart: Contract) -> list[Rule]:
    copies = Limit(f"count(*) OVER ({_same_key(mart)})", high=1)
    rules = [
        Rule("keys_are_unique", "No two rows share a key.", (copies,)),
        Rule(
            "columns_meet_contract",
            "Every value is present where required, finite, and within its range or choices.",
            tuple(limit for column in mart.columns for limit in _column_limits(column)),
        ),
    ]
    if {"lower", "upper"} <= {column.name for column in mart.columns}:
        rules.append(in_order("bounds_are_ordered", "lower ≤ upper.", "lower", "upper"))
    return rules


def _same_key(mart: Contract) -> str:
    """A window of the rows with one key. It shares its sort with rules that go along the ages."""
    if not mart.key:
        return ""
    *outer, last = (identifier(column.name) for column in mart.key)
    partition = f"PARTITION BY {', '.join(outer)} " if outer else ""
    return f"{partition}ORDER BY {last} RANGE CURRENT ROW"


def _column_limits(column: Column) -> list[Limit]:
    name, faults = identifier(column.name), []
    if not column.nullable:
        faults.append(f"{name} IS NULL")
    if column.type == "DOUBLE":
        faults.append(f"NOT isfinite({name})")
    if column.choices:
        faults.append(f"{name} NOT IN ({', '.join(map(literal, column.choices))})")
    limits = []
    if faults:
        fault = f"{column.name} is missing or not allowed"
        limits.append(Limit(f"({' OR '.join(faults)})::INTEGER", high=0, fault=fault))
    if column.low is not None or column.high is not None:
        low = None if column.low is None else column.low - ROUNDING
        high = None if column.high is None else column.high + ROUNDING
        limits.append(Limit(name, low, high, f"{column.name} is out of range"))
    return limits
