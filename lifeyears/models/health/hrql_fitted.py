"""An HRQL model fitted on a survey."""

import numpy as np
import pandas as pd
from scipy import sparse

from lifeyears.methods import survey_regression
from lifeyears.methods.bootstrap import merge_lonely_strata
from lifeyears.models.health.hrql_terms import staged_terms
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed, suggestion
from lifeyears.project.health import Hrql
from lifeyears.readers.hrql_coefficients import AGE, CONSTANT
from lifeyears.readers.labels.groups import find_label, natural_order, one_spelling


def fitted_terms(
    block: Hrql, cells: pd.DataFrame, draws: int, random: np.random.Generator, notes: Notes
) -> pd.DataFrame:
    """`staging.hrql_coefficients`, from the rows of sql/staging/hrql_cells.sql."""
    stratum, lonely = merge_lonely_strata(cells.groupby("unit")["stratum"].first().to_numpy())
    cells = cells[cells["weight"].notna()]
    labels = pd.DataFrame(
        {
            name: one_spelling(cells[f"variable{number}"], name, notes)
            for number, name in enumerate([AGE, *block.groups])
        }
    )
    pattern = labels.groupby(list(labels), sort=False).ngroup().to_numpy()
    references = _references(block, labels)
    dummies = _dummies(labels.drop_duplicates(), references)
    design = dummies.to_numpy(float)
    if len(collinear := survey_regression.collinear_columns(design)):
        raise InputError(
            f"the dummies {listed(dummies.columns[collinear], 20)} are collinear: some follow "
            "from the others, so their effects cannot be told apart. Drop one of the `groups`, "
            "or merge its levels."
        )
    weight, total = (
        sparse.csr_array(
            (cells[name].to_numpy(float), (cells["unit"].to_numpy(), pattern)),
            shape=(len(stratum), len(design)),
        )
        for name in ("weight", "total")
    )
    estimate, covariance = survey_regression.fit(design, weight, total, stratum)
    terms = pd.DataFrame({"term": dummies.columns, "estimate": estimate, "standard_error": np.nan})
    if np.isnan(covariance).any():
        notes.warn("The survey has a single PSU, so the model has no standard errors.")
        return staged_terms(terms, None, references)
    if lonely:
        notes.add(f"{counted(lonely, 'stratum', 'strata')} with a single PSU joined another.")
    if (freedom := len(stratum) - len(set(stratum))) < len(terms):
        notes.warn(
            f"The design has {counted(freedom, 'degree')} of freedom (PSUs less strata) for "
            f"{len(terms)} terms, so its standard errors are rough."
        )
    terms["standard_error"] = np.sqrt(covariance.diagonal().clip(0))
    drawn = random.multivariate_normal(estimate, covariance, draws, "ignore", method="eigh")
    return staged_terms(terms, drawn, references)


def _references(block: Hrql, labels: pd.DataFrame) -> dict[str, str]:
    problems, references = Problems(), {}
    if empty := sorted(set(block.age_bands) - set(map(int, labels[AGE].unique()))):
        problems.add(
            f"nobody in the fit is in the age band from {listed(empty)}. Give `age_bands` "
            "that the survey covers."
        )
    for name in labels:
        levels = sorted(labels[name].unique(), key=natural_order)
        wanted = block.reference.get(name, levels[0])
        if (found := find_label(wanted, levels)) is None:
            problems.add(
                f'`reference` for {name} is "{wanted}", which nobody in the fit has. '
                f"{suggestion(wanted, levels)}"
            )
        if len(levels) > 2000:
            problems.add(f"the group {name} has {len(levels):,} levels. Cut it into bands.")
        references[name] = found or wanted
    problems.raise_any()
    return references


def _dummies(patterns: pd.DataFrame, references: dict[str, str]) -> pd.DataFrame:
    dummies = {
        f"{name}={level}": patterns[name] == level
        for name, reference in references.items()
        for level in sorted(set(patterns[name]) - {reference}, key=natural_order)
    }
    return pd.DataFrame({CONSTANT: True, **dummies}, patterns.index)
