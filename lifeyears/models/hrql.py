"""An HRQL model's terms and their draws: fitted on a survey, or as published."""

import numpy as np
import pandas as pd
from scipy import sparse

from lifeyears.methods import Array, survey_regression
from lifeyears.methods.bootstrap import merge_lonely_strata
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems, counted, listed, suggestion
from lifeyears.project.health import Hrql
from lifeyears.readers.group_labels import find_label, natural_order, one_spelling
from lifeyears.readers.hrql_coefficients import AGE, CONSTANT
from lifeyears.readers.table import plain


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
        return _staged(terms, None, references)
    if lonely:
        notes.add(f"{counted(lonely, 'stratum', 'strata')} with a single PSU joined another.")
    if (freedom := len(stratum) - len(set(stratum))) < len(terms):
        notes.warn(
            f"The design has {counted(freedom, 'degree')} of freedom (PSUs less strata) for "
            f"{len(terms)} terms, so its standard errors are rough."
        )
    terms["standard_error"] = np.sqrt(covariance.diagonal().clip(0))
    drawn = random.multivariate_normal(estimate, covariance, draws, "ignore", method="eigh")
    return _staged(terms, drawn, references)


def published_terms(
    block: Hrql, terms: pd.DataFrame, draws: int, random: np.random.Generator, notes: Notes
) -> pd.DataFrame:
    """`staging.hrql_coefficients`, from a file's rows."""
    terms = terms.sort_values("term", ignore_index=True)
    levels = levels_of(terms)
    _check_against_block(block, levels)
    if block.score or block.age:
        notes.add("`score` and `age` describe a survey, and play no part beside `coefficients`.")
    references = {}
    for name, label in block.reference.items():
        variable = next(each for each in levels if plain(each) == plain(name))
        if (found := find_label(label, levels[variable])) is None:
            references[variable] = label
        elif terms["estimate"][levels[variable][found]] != 0:
            raise InputError(
                f'`reference` for {name} is "{label}", which has a coefficient. Name the level '
                "that has none."
            )
    staged = _staged(terms, _independent_draws(terms, draws, random, notes), references)
    if "age_bands" not in block.model_fields_set or "0" in levels.get(AGE, {}):
        return staged
    # When the first band has a term of its own, younger ages take it too.
    first = staged[staged["term"] == f"{AGE}={block.age_bands[0]}"]
    return pd.concat([staged, first.assign(term=f"{AGE}=0", is_reference=True)])


def _independent_draws(
    terms: pd.DataFrame, draws: int, random: np.random.Generator, notes: Notes
) -> Array | None:
    errors = terms["standard_error"]
    if errors.isna().all():
        return None
    notes.add("The coefficients are drawn independently, since their covariances are not known.")
    if (fixed := terms["term"][errors.isna() & (terms["estimate"] != 0)]).size:
        notes.warn(f"Terms with no standard error are held fixed: {listed(fixed)}.")
    return random.normal(terms["estimate"], errors.fillna(0), (draws, len(terms)))


def levels_of(terms: pd.DataFrame) -> dict[str, dict[str, int]]:
    """For each variable, the row of each of its levels."""
    levels: dict[str, dict[str, int]] = {}
    for row, term in enumerate(terms["term"]):
        variable, _, level = term.partition("=")
        if level:
            levels.setdefault(variable, {})[level] = row
    return levels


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


def _check_against_block(block: Hrql, levels: dict[str, dict[str, int]]) -> None:
    problems, variables = Problems(), [name for name in levels if name != AGE]
    for name in {**block.groups, **block.reference}:
        if plain(name) not in map(plain, variables):
            problems.add(
                f'the coefficients have no term for "{name}". {suggestion(name, variables)}'
            )
    if "age_bands" in block.model_fields_set:
        ages = set(map(int, levels.get(AGE, {})))
        if odd := sorted((ages ^ set(block.age_bands)) - {block.age_bands[0]}):
            problems.add(
                f"`age_bands` and the coefficients differ on the band from {listed(odd)}. Make "
                "them agree, or leave `age_bands` out."
            )
    problems.raise_any()


def _staged(terms: pd.DataFrame, drawn: Array | None, references: dict[str, str]) -> pd.DataFrame:
    """The terms with their draws, and a row of zero for each reference level."""
    rows = terms.assign(is_reference=False, draws=None if drawn is None else list(drawn.T))
    zero = {"estimate": 0.0, "standard_error": np.nan, "is_reference": True, "draws": None}
    omitted = [{"term": f"{name}={level}", **zero} for name, level in references.items()]
    return pd.DataFrame([*rows.to_dict("records"), *omitted])
