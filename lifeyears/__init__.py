"""How long, how healthily and how free of poverty people live, and how unequally.

The names here are the whole public Python interface; docs/python.md shows them at work.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lifeyears.problems import InputError

if TYPE_CHECKING:
    from lifeyears.notebook import frontier, inequality, life_table, sullivan

__all__ = ["InputError", "frontier", "inequality", "life_table", "sullivan"]


def __getattr__(name: str) -> object:
    # The functions load on first use, so that the command line starts without pandas.
    if name in __all__:
        return getattr(import_module("lifeyears.notebook"), name)
    raise AttributeError(f"module 'lifeyears' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
