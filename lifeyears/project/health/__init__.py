"""The `[hrql.NAME]` and `[hale.NAME]` blocks."""

from lifeyears.project.health.hale import Hale
from lifeyears.project.health.hrql import Hrql

__all__ = ["Hale", "Hrql"]
