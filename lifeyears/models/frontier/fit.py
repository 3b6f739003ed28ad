"""The local and global frontiers of one year's sample, and the peers that set them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from lifeyears.contracts.mortality import FRONTIER_PEERS, STAGED_FRONTIER
from lifeyears.methods import Array, Mask, dea, hull, stochastic_frontier
from lifeyears.methods.frontiers import Frontiers, bounded, by_group
from lifeyears.methods.mixes import Mixes
from lifeyears.models.frontier.places import PLACE, years_by_place
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.rows import Piece
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.mortality import Frontier


@dataclass(frozen=True)
class Fit:
    sample: Sample
    frontiers: Frontiers
    mixes: Mixes | None
    """None for a stochastic frontier, which has no peers."""
    is_poorest: Mask
    """The places that DEA makes their own frontier, for want of anybody poorer."""

    def rows(self) -> Iterator[Piece]:
        yield self.sample.by_interval(
            STAGED_FRONTIER,
            death_probability=self.sample.tables.death_probability,
            local_frontier=self.frontiers.local,
            global_frontier=self.frontiers.lowest,
        )
        if not self.mixes:
            return
        sample, used = self.sample, self.mixes.weight > 0
        group, place, _ = np.nonzero(used)
        sex, band = np.divmod(group, len(sample.tables.ages) - 1)
        yield (
            FRONTIER_PEERS,
            pd.DataFrame(
                {
                    "year": sample.year,
                    "location": sample.locations[place],
                    "sex": pd.Index(sample.sexes)[sex],
                    "age_start": sample.tables.ages[band],
                    "peer": sample.locations[self.mixes.peer[used]],
                    "weight": self.mixes.weight[used],
                }
            ),
        )


def fit_frontier(block: Frontier, sample: Sample, notes: Notes) -> Fit:
    risk = sample.tables.death_probability
    solve = hull.best_mixes if block.solver == "hull" else dea.best_mixes
    with solving(sample):
        mixes = solve(sample.inputs, by_group(risk), sample.may_be_peer)
        is_poorest = dea.poorest(sample.inputs, sample.may_be_peer)
    local = mixes.of(by_group(risk))
    if block.method == "dea":
        return Fit(sample, bounded(risk, local, sample.may_be_peer), mixes, is_poorest)
    local, has_fit = _stochastic(sample, local, notes)
    return Fit(sample, bounded(risk, local, sample.may_be_peer), None, is_poorest & (not has_fit))


@contextmanager
def solving(sample: Sample) -> Iterator[None]:
    """Report a failure of the solver as something that the user can act on."""
    try:
        yield
    except ArithmeticError as error:
        way_out = (
            'Set solver = "hull", which gives the same frontier without it.'
            if sample.inputs.shape[1] == 1
            else "Look for extreme values in the inputs, and log them or `exclude` their places."
        )
        raise InputError(
            f"the solver failed on the frontier of {sample.year} ({error}). {way_out}"
        ) from None


def note_weak_points(fits: Sequence[Fit], notes: Notes) -> None:
    """Name the places whose results, or whose frontiers, should not be taken at face value."""
    flags = {
        "it is the poorest peer, and so its own frontier: its RCPLY means nothing": [
            fit.is_poorest for fit in fits
        ],
        "it is poorer than every allowed peer, so it has no local frontier and no RCPLY": [
            np.isnan(fit.frontiers.local[0, :, 0]) for fit in fits
        ],
        "its zero deaths at some ages set a frontier. `min_population` can bar small places": [
            fit.sample.may_be_peer & (fit.sample.tables.death_probability == 0).any(axis=(0, 2))
            for fit in fits
        ],
    }
    places = pd.MultiIndex.from_tuples(
        [(fit.sample.year, each) for fit in fits for each in fit.sample.locations.tolist()],
        names=PLACE,
    )
    for sentence, applies in flags.items():
        for location, years in years_by_place(pd.Series(np.concatenate(applies), places)):
            notes.add(f"For {years}, {sentence}.", location)
    if len(open_ages := sorted({int(fit.sample.tables.ages[-1]) for fit in fits})) > 1:
        notes.warn(
            "open_ages_differ",
            f"The years' tables end at different ages ({listed(open_ages)}), so their results do "
            f"not compare. Close them all with open_age = {open_ages[0]}.",
        )


def _stochastic(sample: Sample, enveloped: Array, notes: Notes) -> tuple[Array, bool]:
    """Local frontiers by group, and whether any has a fit. Elsewhere DEA's `enveloped` stay."""
    local, ages, has_fit = enveloped.copy(), sample.tables.ages[:-1], False
    remarks: dict[tuple[str, str], list[int]] = {}
    for group, risk in enumerate(by_group(sample.tables.death_probability)):
        outcome = logit(risk)
        finite = np.isfinite(outcome)
        fitted = finite & sample.may_be_peer
        found = stochastic_frontier.fit(sample.inputs[fitted], outcome[fitted])
        if found:
            has_fit = True
            outcome[finite] -= found.inefficiency(sample.inputs[finite], outcome[finite])
            estimate = expit(outcome) if found.gamma else risk
            local[group] = np.where(np.isnan(enveloped[group]), np.nan, estimate)
        if not finite.all():
            notes.add("Risks of 0 or 1 have no logit, and are left out of the stochastic frontier.")
        if not found or not found.gamma:
            remark = (
                "the residuals skew the wrong way. The fallback is least squares, which finds no "
                "inefficiency, so each place's local frontier is its own risk"
                if found
                else "the fit failed, for want of places or of noise. The fallback is DEA"
            )
            sex, band = divmod(group, len(ages))
            remarks.setdefault((sample.sexes[sex], remark), []).append(int(ages[band]))
    for (whose, remark), bands in remarks.items():
        notes.warn(
            "sfa_fallback",
            f"SFA for {sample.year}, {whose}, from ages {listed(bands, None)}: {remark}.",
        )
    return local, has_fit
