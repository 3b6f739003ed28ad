"""The section on life tables."""

from lifeyears.report.figures import Section
from lifeyears.report.marts import Marts


def section(marts: Marts) -> Section | None:
    return None
