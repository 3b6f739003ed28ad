"""Years free of both poverty and ill health: a figure, and the finding that goes with it."""

import pandas as pd

from lifeyears.report import theme
from lifeyears.report.figures import ANALYSIS, BOUNDS, SEX, Field, Figure, Picker
from lifeyears.report.findings import Opening, narrow
from lifeyears.report.marts import Rows
from lifeyears.report.poverty.pickers import NEWBORN, SOURCE, line_in_words

_STATES = {
    "estimate": ("Neither", theme.SKY),
    "ill": ("Ill", theme.PURPLE),
    "poor": ("Poor", theme.ORANGE),
    "poor_and_ill": ("Poor and ill", theme.DARK_RED),
}


def figure(states: Rows, line: Picker) -> Figure:
    return Figure(
        "pfle-health",
        "Years free of both poverty and ill health",
        "Each bar is a life expectancy. The numbers give its years that are neither poor nor ill.",
        states,
        [ANALYSIS, line, SOURCE, SEX],
        [
            Field("label", "Place"),
            Field("estimate", "Years neither poor nor ill", ".1f", BOUNDS),
            Field("if_independent", "The same, if the two were unrelated", ".1f"),
            Field("ill", "Ill only", ".1f"),
            Field("poor", "Poor only", ".1f"),
            Field("poor_and_ill", "Poor and ill", ".1f"),
        ],
        theme.lives_in_parts(_STATES),
        rank_by="estimate",
        interval_key="Black lines are 95% intervals of the years that are neither.",
    )


def findings(states: pd.DataFrame, opening: Opening) -> list[str]:
    """Of the place with the most years in both, at the section's opening choices if it can."""
    if states.empty:
        return []
    choices = ("analysis", "poverty_line", "source", "sex")
    rows, _ = narrow(states, **{name: [opening.get(name)] for name in choices})
    row = rows.sort_values("poor_and_ill", kind="stable").iloc[-1]
    named_line = line_in_words(row["poverty_line"])
    most = f", the most of {len(rows)} surveys that ask about health" * (len(rows) > 1)
    return [
        f"In {row['label']}, {NEWBORN[row['sex']]} can expect {row['estimate']:.1f} years both "
        f"above {named_line} and in good health, and {row['poor_and_ill']:.1f} both poor and "
        f"ill{most}. If the poor were as healthy as others of their age, the last would be "
        f"{row['poor_and_ill_if_independent']:.1f}."
    ]
