"""A published HRQL model, whose table of coefficients often leaves its reference levels unsaid."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lifeyears.contracts.health import HRQL_TERMS
from lifeyears.methods import Array
from lifeyears.models.health.hrql_terms import is_zero, levels_of, staged_terms
from lifeyears.models.life_tables.age_bands import band_fault
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, listed, suggestion
from lifeyears.project.health import Hrql
from lifeyears.readers.health.coefficients import AGE, read_coefficients
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.labels.groups import find_label
from lifeyears.spelling import plain

_LARGEST_ERROR = 0.3
_NAME_IT = "To name the reference band, give its first age, as in `reference = { age = 40 }`."


def analyse(block: Hrql, work: Work) -> Iterator[Piece]:
    notes = work.notes
    terms, origins = read_coefficients(block, work.files, notes)
    work.origins.extend(origins)
    terms = terms.sort_values("term", ignore_index=True)
    if block.score or block.age:
        notes.add("`score` and `age` describe a survey, and play no part beside `coefficients`.")
    if (lowest := terms.loc[terms["estimate"].idxmin()])["estimate"] < -1:
        notes.warn(
            "implausible_weights",
            f'The term "{lowest["term"]}" is {lowest["estimate"]:g}, which takes away more than '
            "full health. Check its scale, and that it is no code for a missing value.",
        )
    levels = levels_of(terms)
    references = _named_references(block, levels)
    bands = terms.dropna(subset="age_start").sort_values("age_start")
    if "age_bands" in block.model_fields_set:
        references = _unlisted_age(block.age_bands, bands) | references
    elif AGE not in references and len(bands):
        references |= _implied_age(bands, notes)
    if gaps := [f"{age:g}" for age in _gaps(bands) if f"{age:g}" != references.get(AGE)]:
        raise InputError(
            f"no term covers the band from age {listed(gaps)}, and the band from "
            f"{references.get(AGE, 0)} is the reference. Add the missing term."
        )
    omitted = {}
    for variable, label in references.items():
        if (found := find_label(label, levels.get(variable, {}))) is None:
            omitted[variable] = label
        elif terms["estimate"][levels[variable][found]] != 0:
            raise InputError(
                f'`reference` for {variable} is "{label}", which has a coefficient. Name the level '
                "that has none."
            )
    columns = terms[["term", "estimate", "standard_error"]]
    yield HRQL_TERMS, staged_terms(columns, _covariance(terms, notes), omitted)


def _named_references(block: Hrql, levels: dict[str, dict[str, int]]) -> dict[str, str]:
    """The block's `reference`, spelled as the terms are."""
    problems, variables = Problems(), {plain(name): name for name in levels}
    for name in {**block.groups, **block.reference}:
        if plain(name) not in variables:
            problems.add(f'the coefficients have no term for "{name}". {suggestion(name, levels)}')
    problems.raise_any()
    references = {variables[plain(name)]: label for name, label in block.reference.items()}
    if AGE in references:
        if (band := age_band_of(references[AGE])) is None:
            raise InputError(f'"{references[AGE]}" is not an age band. {_NAME_IT}')
        references[AGE] = f"{band[0]:g}"
    return references


def _unlisted_age(age_bands: list[int], bands: pd.DataFrame) -> dict[str, str]:
    """The one band of `age_bands` that may have no term."""
    starts = set(bands["age_start"].astype(int))
    lacking = sorted(set(age_bands) - starts)
    if odd := sorted(starts - set(age_bands)) or lacking[1:]:
        raise InputError(
            f"`age_bands` and the coefficients differ on the band from {listed(odd)}. Make them "
            "agree, or leave `age_bands` out."
        )
    return {AGE: str(lacking[0])} if lacking else {}


def _implied_age(bands: pd.DataFrame, notes: Notes) -> dict[str, str]:
    """The reference band: a term of zero, else a gap between labels, else the youngest ages."""
    starts, ends = bands["age_start"].to_numpy(), bands["age_end"].to_numpy()
    if len(found := [*starts[is_zero(bands)], *_gaps(bands)]):
        if found[0] > starts[0]:
            notes.warn(
                "reference_assumed",
                f"The band from age {found[0]:g} is taken as the reference. {_NAME_IT}",
            )
        return {AGE: f"{found[0]:g}"}
    stated = np.where(np.isnan(ends), np.nan, np.append(starts[1:], np.inf))
    if len(starts) > 1 and (fault := band_fault(starts, stated, starts)):
        notes.warn(
            "ages_not_covered", f"The model {fault}, so the term before it goes on. {_NAME_IT}"
        )
    if ends[-1] < 100:
        notes.warn(
            "ages_not_covered",
            f"No term covers ages from {ends[-1]:g}, so they take the last. {_NAME_IT}",
        )
    if starts[0] == 0:
        return {}
    notes.add(f"Ages below {starts[0]:g} have no term, and are taken as the reference band.")
    return {AGE: "0"}


def _gaps(bands: pd.DataFrame) -> pd.Series:
    """Where labels such as 30-39 and 50-59 leave ages between them."""
    return bands["age_end"][bands["age_end"] < bands["age_start"].shift(-1)]


def _covariance(terms: pd.DataFrame, notes: Notes) -> Array | None:
    errors = terms["standard_error"]
    if errors.isna().all():
        notes.add("The coefficients have no `standard_error`, so they add nothing to intervals.")
        return None
    if errors.max() > _LARGEST_ERROR:
        notes.warn(
            "doubtful_scale",
            f"The coefficients' standard errors reach {errors.max():.4g}, on a scale of "
            "weights from 0 to 1. Check that the column holds no t-values or percent.",
        )
    notes.add("The coefficients are drawn independently, since their covariances are not known.")
    if (fixed := terms["term"][errors.isna() & (terms["estimate"] != 0)]).size:
        notes.warn(
            "errors_unused", f"Terms with no standard error are held fixed: {listed(fixed)}."
        )
    return np.diag(errors.fillna(0) ** 2)
