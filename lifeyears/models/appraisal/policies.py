"""What each policy gives to each group, and what its cost displaces."""

from dataclasses import dataclass

import numpy as np

from lifeyears.methods import Array
from lifeyears.models.appraisal.baseline import Baseline
from lifeyears.models.drawn import SURVEY, Drawn, Sampling
from lifeyears.notes import Notes
from lifeyears.problems import InputError, Problems
from lifeyears.project.appraisal import BASELINE, Appraisal

_PER_HEAD = "`qalys` and `cost` are for one recipient, and not a group's totals"


@dataclass(frozen=True)
class Effects:
    """One policy's effects against the baseline."""

    recipients: Array
    benefit: Drawn
    """By group, in QALYs."""
    cost: Drawn
    """In all, in money."""
    displaced: Drawn
    """The whole opportunity cost, in QALYs."""
    opportunity_cost: Array
    """Its estimate by group."""
    gain: Drawn
    """The net benefit to each person of each group."""


def effects_of(
    name: str, block: Appraisal, baseline: Baseline, sampling: Sampling, notes: Notes
) -> dict[str, Effects]:
    """Each policy's effects, after those of `baseline`, which are none."""
    bearers = _opportunity_shares(block, baseline, notes)
    nothing, axes = np.zeros_like(bearers), baseline.health.axes
    none, free = Drawn.of(nothing, axes), Drawn(np.zeros(1))
    found, problems = {BASELINE: Effects(nothing, none, free, free, nothing, none)}, Problems()
    for policy in block.policies:
        found[policy] = _effects(name, policy, block, baseline, bearers, sampling)
        with problems.gather(f"`policies.{policy}`"):
            _judge(policy, found[policy], baseline, notes)
    problems.raise_any()
    return found


def _effects(
    name: str, policy: str, block: Appraisal, baseline: Baseline, bearers: Array, sampling: Sampling
) -> Effects:
    def given(key: str, default: Array | float) -> Array:
        return np.asarray(baseline.rows.values.get(f"policies.{policy}.{key}", default))

    def total(key: str) -> Drawn:
        """Recipients times a quantity. One deviate a draw moves every group the same way."""
        estimate, draws = recipients * given(key, 0), None
        if getattr(block.policies[policy], f"{key}_se") is not None:
            stream = sampling.stream("appraisal", name, "policies", policy, key)
            error = recipients * given(f"{key}_se", 0)
            draws = estimate + np.outer(stream.standard_normal(sampling.draws), error)
        return Drawn.of(estimate, axes, draws, SURVEY)

    axes = baseline.health.axes
    recipients = given("eligible", baseline.population) * given("uptake", 1)
    benefit = total("qalys")
    cost = over_groups(total("cost")) + (block.policies[policy].fixed_cost or 0)
    # A block with no threshold has no costs.
    displaced = cost.apply(lambda money: money / (block.threshold or 1))
    borne = displaced * Drawn.of(bearers, axes)
    gain = (benefit - borne).apply(lambda qalys: qalys / baseline.population)
    return Effects(recipients, benefit, cost, displaced, borne.estimate.copy(), gain)


def over_groups(quantity: Drawn) -> Drawn:
    return quantity.apply(lambda values: values.sum(-1), {})


def _opportunity_shares(block: Appraisal, baseline: Baseline, notes: Notes) -> Array:
    given = baseline.rows.values.get("columns.opportunity_share")
    if given is None:
        if any(policy.has_cost for policy in block.policies.values()):
            notes.add(
                "No `opportunity_share` is given, so the opportunity cost is spread by population."
            )
        return baseline.share
    if not (total := given.sum()):
        raise InputError(
            "`columns.opportunity_share` is 0 for every group. Give some group a share, or leave "
            "the key out to spread the opportunity cost by population."
        )
    if round(abs(total - 1), 9) > 0.01:
        notes.add(f"`opportunity_share` adds up to {total:,.6g}, and is scaled to add up to 1.")
    return given / total


def _judge(policy: str, effects: Effects, baseline: Baseline, notes: Notes) -> None:
    """Refuse what is impossible, and warn of what is unlikely."""
    named, after = baseline.rows.named, baseline.health + effects.gain
    if (is_dead := after.values.min(0) <= 0).any():
        where = "" if (after.estimate <= 0).any() else " in some draw"
        raise InputError(
            f"health after the policy is 0 or less{where} for {named(is_dead)}. Check that "
            f"{_PER_HEAD}, the size of their errors, and the unit of the population."
        )
    reach = effects.recipients / baseline.population
    if (is_crowded := reach > 1 + 1e-9).any():
        notes.warn(
            "recipients_exceed_population",
            f'The policy "{policy}" has more recipients than people in {named(is_crowded)}: up to '
            f"{reach.max():,.4g} times as many. Check that `eligible` and the population are in "
            "one unit.",
        )
    gain = effects.gain.estimate
    if (is_large := np.abs(gain) > baseline.health.estimate / 4).any():
        notes.warn(
            "large_effect",
            f'The policy "{policy}" changes health by more than a quarter in {named(is_large)}: '
            f"by up to {np.abs(gain[is_large]).max():,.4g} years per head. Check that {_PER_HEAD}.",
        )
