"""The sections on avoidable mortality, and on gaps and changes in life expectancy."""

from lifeyears.report.mortality.realization import section

__all__ = ["section"]
