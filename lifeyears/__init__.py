"""How long, how healthily and how free of poverty people live, and how unequally.

The names here are the whole public Python interface; docs/python.md shows them at work.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from lifeyears.problems import CheckError, DataWarning, InputError

if TYPE_CHECKING:
    from lifeyears.api.appraisal import appraise, shortfall
    from lifeyears.api.health import hale
    from lifeyears.api.mortality import avoidable_mortality
    from lifeyears.api.poverty import pfle
    from lifeyears.api.projects import analyse, open_results, run
    from lifeyears.api.results import Results
    from lifeyears.api.sources import read_indicator, read_life_tables
    from lifeyears.notebook import frontier, inequality, life_table, sullivan

# Python that is started in a checkout imports this folder, even if a copy is installed. There,
# `assets`, `expectations`, `orchestration` and `sql` lie beside it, and not inside.
if not Path(__file__).with_name("assets").exists():
    __path__.append(str(Path(__file__).parent.parent))

__all__ = [
    "CheckError",
    "DataWarning",
    "InputError",
    "Results",
    "analyse",
    "appraise",
    "avoidable_mortality",
    "frontier",
    "hale",
    "inequality",
    "life_table",
    "open_results",
    "pfle",
    "read_indicator",
    "read_life_tables",
    "run",
    "shortfall",
    "sullivan",
]

_MODULES = {
    "api.appraisal": ("appraise", "shortfall"),
    "api.health": ("hale",),
    "api.mortality": ("avoidable_mortality",),
    "api.poverty": ("pfle",),
    "api.projects": ("analyse", "open_results", "run"),
    "api.results": ("Results",),
    "api.sources": ("read_indicator", "read_life_tables"),
    "notebook": ("frontier", "inequality", "life_table", "sullivan"),
}


def __getattr__(name: str) -> object:
    # The functions load on first use, so that the command line starts without pandas.
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"lifeyears.{module}"), name)
    raise AttributeError(f"module 'lifeyears' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
