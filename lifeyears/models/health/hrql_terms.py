"""`staging.hrql_coefficients`: the one form that fitted and published HRQL models share."""

import numpy as np
import pandas as pd

from lifeyears.methods import Array
from lifeyears.models.drawn import SURVEY, Drawn
from lifeyears.readers.health.coefficients import AGE


def staged_terms(
    terms: pd.DataFrame, covariance: Array | None, references: dict[str, str]
) -> pd.DataFrame:
    """The terms with their covariances, and a row of zero for each reference level."""
    rows = terms.assign(
        is_reference=False, covariances=None if covariance is None else list(covariance)
    )
    zero = {"estimate": 0.0, "standard_error": np.nan, "is_reference": True, "covariances": None}
    omitted = [{"term": f"{name}={level}", **zero} for name, level in references.items()]
    return pd.DataFrame([*rows.to_dict("records"), *omitted]).reset_index(names="position")


def drawn_coefficients(terms: pd.DataFrame, draws: int, random: np.random.Generator) -> Drawn:
    """The terms' coefficients in their rows' order, drawn together if they have errors."""
    estimate, axes = terms["estimate"].to_numpy(float), {"term": terms["term"].tolist()}
    varies = (terms["standard_error"] > 0).to_numpy()
    if terms["covariances"].isna().all():
        return Drawn.of(estimate, axes)
    drawn = np.tile(estimate, (draws, 1))
    if varies.any():
        covariance = np.stack(terms["covariances"][varies].tolist())[:, terms["position"][varies]]
        drawn[:, varies] = random.multivariate_normal(
            estimate[varies], covariance, draws, "ignore", method="eigh"
        )
    return Drawn.of(estimate, axes, drawn, SURVEY)


def levels_of(terms: pd.DataFrame) -> dict[str, dict[str, int]]:
    """For each variable, the row of each of its levels."""
    levels: dict[str, dict[str, int]] = {}
    for row, term in enumerate(terms["term"]):
        variable, _, level = term.partition("=")
        if level:
            levels.setdefault(variable, {})[level] = row
    return levels


def group_variables(terms: pd.DataFrame) -> list[str]:
    return [name for name in levels_of(terms) if name != AGE]


def is_zero(terms: pd.DataFrame) -> pd.Series:
    """The terms that stand for a reference level: 0, with no error."""
    return (terms["estimate"] == 0) & ~(terms["standard_error"] > 0)
