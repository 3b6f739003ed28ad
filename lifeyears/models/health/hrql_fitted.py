"""An HRQL model fitted on a survey."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse

from lifeyears.contracts.health import HRQL_TERMS
from lifeyears.methods import Indices, survey_regression
from lifeyears.methods.bootstrap import merge_lonely_strata
from lifeyears.models.health.hrql_terms import staged_terms
from lifeyears.models.health.respondents import respondents
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed, suggestion
from lifeyears.project.health import Hrql
from lifeyears.readers.health.coefficients import AGE, CONSTANT
from lifeyears.readers.labels.groups import find_label, natural_order, one_spelling
from lifeyears.readers.surveys.people import People

_FEWEST_RESPONDENTS = 3


def analyse(block: Hrql, work: Work) -> Iterator[Piece]:
    with respondents(block, work) as people:
        query, by_person = work.sql("staging/hrql_cells"), bool(people.replicates)
        cells = pd.DataFrame(people.arrays(query, age_bands=block.age_bands, by_person=by_person))
        labels = pd.DataFrame({AGE: cells["band"].astype(str)})
        for each in people.dimensions[1:]:
            codes = pd.Series(each.codes).str.strip()
            codes = codes.str.replace(r"^(-?\d+)\.0+$", r"\1", regex=True)
            labels[each.name] = one_spelling(cells[each.column].map(codes), each.name, work.notes)
        terms = _fitted(block, cells, labels, people, work.notes)
    _warn_of_rare_levels(cells["respondents"], labels, work.notes)
    yield HRQL_TERMS, terms


def _fitted(
    block: Hrql, cells: pd.DataFrame, labels: pd.DataFrame, people: People, notes: Notes
) -> pd.DataFrame:
    """From the rows of sql/staging/hrql_cells.sql, and their labels."""
    stratum, lonely = merge_lonely_strata(people.strata())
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
            (cells[name].to_numpy(float), (cells["psu"].to_numpy(), pattern)),
            shape=(len(stratum), len(design)),
        )
        for name in ("weight", "total")
    )
    estimate, covariance = survey_regression.fit(design, weight, total, stratum)
    terms = pd.DataFrame({"term": dummies.columns, "estimate": estimate, "standard_error": np.nan})
    if replicates := people.replicates:
        values = [np.ones(len(cells)), (cells["total"] / cells["weight"]).to_numpy()]
        sums = replicates.sums(cells["person"].to_numpy(), pattern, values, len(design))
        covariance = survey_regression.replicate_covariance(
            design, estimate, sums, replicates.scales
        )
    elif np.isnan(covariance).any():
        notes.warn(
            "few_sampling_units",
            "The survey has a single PSU, so the model has no standard errors.",
        )
        return staged_terms(terms, None, references)
    else:
        _note_design(stratum, lonely, len(terms), notes)
    terms["standard_error"] = np.sqrt(covariance.diagonal().clip(0))
    return staged_terms(terms, covariance, references)


def _warn_of_rare_levels(respondents: pd.Series, labels: pd.DataFrame, notes: Notes) -> None:
    """Withholding their terms would not hide them: HALE by age and group gives the weights back."""
    counts = {name: respondents.groupby(labels[name]).sum() for name in labels}
    if rare := [
        f"{name}={level}"
        for name, each in counts.items()
        for level in each.index[each < _FEWEST_RESPONDENTS]
    ]:
        notes.warn(
            "few_sampling_units",
            f"Fewer than three respondents have {listed(rare, 20)}. The coefficients then give "
            "away their scores, as does HALE at those levels, and the standard errors are too "
            "small. Merge such levels in `groups` or `age_bands` before you publish.",
        )


def _note_design(stratum: Indices, lonely: int, terms: int, notes: Notes) -> None:
    if lonely:
        notes.add(f"{counted(lonely, 'stratum', 'strata')} with a single PSU joined another.")
    if (freedom := len(stratum) - len(set(stratum))) < terms:
        notes.warn(
            "few_sampling_units",
            f"The design has {counted(freedom, 'degree')} of freedom (PSUs less strata) for "
            f"{terms} terms, so its standard errors are rough.",
        )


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
