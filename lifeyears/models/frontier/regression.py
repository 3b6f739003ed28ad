"""Each mean and index of a frontier's places, regressed on covariates a year at a time."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lifeyears.contracts.mortality import REALIZATION, REGRESSION
from lifeyears.models.frontier.outliers import note_outlying_covariate
from lifeyears.models.frontier.places import PLACE
from lifeyears.models.frontier.windows import indicator_means
from lifeyears.models.frontier.years import years_by_place, years_text
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.mortality import CONSTANT, Regression


def analyse(block: Regression, years_before: int, work: Work) -> Iterator[Piece]:
    """`years_before` is the frontier's, which a covariate takes unless it has its own."""
    results, notes = work.read(REALIZATION, sex=block.sex), work.notes
    if results.empty:
        raise InputError(
            f'frontier.{block.frontier} has no results for the sex "{block.sex}". Set `sex`.'
        )
    means, wanted = [], results[PLACE].drop_duplicates()
    for each in block.covariates:
        window = years_before if each.years_before is None else each.years_before
        # Of several series only the mean is logged, so one of them may well be zero.
        is_logged = each.log and len(each.indicator) == 1
        series = (
            indicator_means(name, wanted, window, work, is_logged=is_logged)
            for name in each.indicator
        )
        means.append(pd.concat(series))
    outcomes = results.pivot(index=PLACE, columns=["measure", "statistic"], values="estimate")
    design, reasons = _design(block, outcomes.index, means, notes)
    # As in the paper, every regression is on the same places.
    reasons["one of its indices is undefined, as for a place that is its own frontier"] = (
        outcomes.isna().any(axis=1)
    )
    for reason, applies in reasons.items():
        for location, years in years_by_place(applies):
            notes.add(f"Left out of the regressions for {years}: {reason}.", location)
    is_in = ~pd.DataFrame(reasons).any(axis=1)
    _note_partial_windows(pd.concat(means).join(is_in.rename("is_in"), on=PLACE), notes)

    fits, faults = [], dict[str, list[int]]()
    for year, own in design.groupby("year"):
        own = own[is_in.loc[own.index]]
        if fault := _fault(own):
            faults.setdefault(fault, []).append(year)
        else:
            fits += [each.assign(year=year) for each in _fits(outcomes.loc[own.index], own)]
    sentences = [
        f"there is no regression for {years_text(years)}: {fault}."
        for fault, years in faults.items()
    ]
    if not fits:
        commonest = max(reasons, key=lambda reason: reasons[reason].sum())
        why = f"The commonest reason to leave a place out is that {commonest}."
        raise InputError(*sentences, *([] if is_in.all() else [why]))
    for sentence in sentences:
        notes.warn("year_left_out", sentence[0].upper() + sentence[1:])
    yield REGRESSION, pd.concat(fits).assign(frontier=block.frontier, sex=block.sex)


def _design(
    block: Regression, places: pd.MultiIndex, means: Sequence[pd.DataFrame], notes: Notes
) -> tuple[pd.DataFrame, dict[str, pd.Series]]:
    """A column for each term, and the reasons why places lack one."""
    design = pd.DataFrame({CONSTANT: 1.0}, index=places)
    reasons: dict[str, pd.Series] = {}
    for covariate, rows in zip(block.covariates, means, strict=True):
        series = rows.pivot(index=PLACE, columns="indicator", values="value")
        series = series.reindex(index=places, columns=covariate.indicator).astype(float)
        for name in covariate.indicator:
            reason = f"it has no {name} in the years needed"
            reasons[reason] = series[name].isna() | reasons.get(reason, False)
        value = series.mean(axis=1, skipna=False)
        if covariate.log:
            reasons[f"{covariate.term} is the log of a value that is not positive"] = value <= 0
            value = value.where(value > 0)
        note_outlying_covariate(covariate.term, value, notes, is_logged=covariate.log)
        design[covariate.term] = np.log(value) if covariate.log else value
    return design, reasons


def _note_partial_windows(means: pd.DataFrame, notes: Notes) -> None:
    partial = means[means["is_partial"] & means["is_in"].eq(True)]
    for name, rows in partial.groupby("indicator"):
        places = listed(sorted(rows["location"].unique()), None)
        notes.add(f"{name} is the mean of a partial window for {places}.")


def _fault(design: pd.DataFrame) -> str | None:
    places, terms = design.shape
    if places <= terms:
        return (
            f"{terms} terms need more than the {counted(places, 'place')} left. Drop a covariate, "
            "or widen its `years_before`"
        )
    scaled = (design / _sizes(design)).to_numpy()
    for count, term in enumerate(design.columns, start=1):
        if np.linalg.matrix_rank(scaled[:, :count], tol=1e-9) < count:
            return f"{term} is constant, or follows from the terms before it. Drop it"
    return None


def _sizes(design: pd.DataFrame) -> pd.Series:
    """Each term's scale. Without it, a covariate in the trillions would hide one below 1."""
    return design.abs().max().replace(0, 1)


def _fits(outcomes: pd.DataFrame, design: pd.DataFrame) -> Iterator[pd.DataFrame]:
    from statsmodels.regression.linear_model import OLS

    sizes = _sizes(design).to_numpy()
    for (measure, statistic), outcome in outcomes.items():
        varies = np.ptp(outcome) > 1e-12
        with np.errstate(divide="ignore", invalid="ignore"):
            fit = OLS(outcome.to_numpy(), design.to_numpy() / sizes).fit(cov_type="HC1", use_t=True)
            rows = {
                "measure": measure,
                "statistic": statistic,
                "term": design.columns,
                "position": range(len(sizes)),
                "estimate": fit.params / sizes,
                "standard_error": fit.bse / sizes,
                "p_value": fit.pvalues if varies else np.nan,
                "r_squared": fit.rsquared if varies else np.nan,
                "sample_size": len(design),
            }
        yield pd.DataFrame(rows)
