"""The marks that the planes of policies and of severity share."""

import altair as alt

from lifeyears.report import theme
from lifeyears.report.figures import Layers


def box() -> alt.Chart:
    """One row, with the edges that the query gives a plane."""
    return theme.chart().transform_aggregate(groupby=["x_low", "x_high", "y_low", "y_high"])


def crosses(points: alt.Chart, across: str, up: str) -> Layers:
    """Points with an interval each way, from the columns NAME_lower and NAME_upper."""
    lines = points.mark_rule(color=theme.BLUE)
    return [
        lines.encode(x=f"{across}_lower:Q", x2=f"{across}_upper:Q"),
        lines.encode(y=f"{up}_lower:Q", y2=f"{up}_upper:Q"),
        theme.tipped(points.mark_point(filled=True, size=70, opacity=1)),
    ]
