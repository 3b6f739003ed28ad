"""The local and global frontiers of one year's sample, and the peers that set them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import expit, logit

from lifeyears.contracts.mortality import FRONTIER_PEERS, PARTIAL_FRONTIER, STAGED_FRONTIER
from lifeyears.methods import Array, Indices, Mask, dea, hull, order_m, stochastic_frontier
from lifeyears.methods.frontiers import Frontiers, Mixes, bounded, by_group, by_place
from lifeyears.models.frontier.sample import Sample
from lifeyears.models.rows import Piece, rows_of
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.mortality import Frontier

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Fit:
    sample: Sample
    frontiers: Frontiers
    mixes: Mixes | None
    """None for a stochastic or an order-m frontier, which have no peers."""
    is_poorest: Mask
    """The places that are their own frontier, for want of anybody poorer."""
    partial: tuple[Indices, Array] | None = None
    """Under order-m: each place's count of comparators, and its frontier before any cap."""

    def rows(self) -> Iterator[Piece]:
        yield self.sample.by_interval(
            STAGED_FRONTIER,
            death_probability=self.sample.tables.death_probability,
            local_frontier=self.frontiers.local,
            global_frontier=self.frontiers.lowest,
        )
        if self.partial:
            yield self._partial_frontier(*self.partial)
        if self.mixes:
            yield self._peers(self.mixes)

    def _partial_frontier(self, comparators: Indices, expected: Array) -> Piece:
        sample = self.sample
        beats = sample.tables.death_probability[..., :-1] < expected - _ROUNDING
        return PARTIAL_FRONTIER, rows_of(
            {**sample.mortality.labels, "age_start": sample.tables.ages[:-1]},
            year=sample.year,
            comparators=comparators[:, None],
            expected_minimum=expected,
            beats_frontier=pa.array(beats.ravel(), mask=np.isnan(expected).ravel()),
        )

    def _peers(self, mixes: Mixes) -> Piece:
        sample, used = self.sample, mixes.weight > 0
        group, place, _ = np.nonzero(used)
        sex, band = np.divmod(group, len(sample.tables.ages) - 1)
        return (
            FRONTIER_PEERS,
            pd.DataFrame(
                {
                    "year": sample.year,
                    "location": sample.locations[place],
                    "sex": pd.Index(sample.sexes)[sex],
                    "age_start": sample.tables.ages[band],
                    "peer": sample.locations[mixes.peer[used]],
                    "weight": mixes.weight[used],
                }
            ),
        )


def fit_frontier(block: Frontier, sample: Sample, notes: Notes) -> Fit:
    risk = sample.tables.death_probability
    if block.method == "order_m":
        count, local = order_m.frontier(sample.inputs, by_group(risk), sample.may_be_peer, block.m)
        frontiers, uncapped = (
            bounded(risk, local, sample.may_be_peer),
            by_place(local, (len(risk),)),
        )
        return Fit(sample, frontiers, None, sample.may_be_peer & (count == 1), (count, uncapped))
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
