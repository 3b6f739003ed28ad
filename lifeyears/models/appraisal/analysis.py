"""Distributional cost-effectiveness analysis: each policy's effects, worth and rivals."""

from collections.abc import Iterator, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lifeyears.contracts import appraisal as contracts
from lifeyears.methods import Array, inequality
from lifeyears.methods.appraisal import ranking
from lifeyears.methods.appraisal.welfare import FAMILIES, Family
from lifeyears.methods.measures import Distribution
from lifeyears.models.appraisal.baseline import Baseline, baseline_of
from lifeyears.models.appraisal.policies import Effects, effects_of, over_groups
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.rows import Piece, rows_of
from lifeyears.models.work import Work
from lifeyears.project.appraisal import BASELINE, Appraisal
from lifeyears.project.health import Hale
from lifeyears.threads import in_threads

_VALUES_AT_ONCE = 150_000
_QUADRANTS = {(1, 1): "win-win", (1, -1): "win-lose", (-1, 1): "lose-win", (-1, -1): "lose-lose"}


def analyse(
    name: str, block: Appraisal, hale: Hale | None, sampling: Sampling, work: Work
) -> Iterator[Piece]:
    """From the block's file, and the tables behind the `[hale]` block if it names one."""
    baseline = baseline_of(name, block, hale, sampling, work)
    policies = effects_of(name, block, baseline, sampling, work.notes)
    for policy, effects in policies.items():
        yield _groups(policy, effects, baseline)
        for measure, value in _measures(effects, baseline).items():
            yield value.rows(contracts.APPRAISAL_EFFECTS, policy=policy, measure=measure)
    gains = {policy: effects.gain for policy, effects in policies.items()}
    for family in FAMILIES:
        declared = block.aversions(family.name, hale)
        aversions = np.union1d(family.curve, declared)
        labels = {"family": family.name, "is_declared": np.isin(aversions, declared)}
        yield from _welfare(family, aversions, gains, baseline, labels)
        weights = family.weights(baseline.health.estimate, aversions)
        axes = {**baseline.health.axes, "aversion": aversions}
        yield contracts.APPRAISAL_WEIGHTS, rows_of(axes, weight=weights, **labels)
    yield _comparisons(gains, baseline)


def _groups(policy: str, effects: Effects, baseline: Baseline) -> Piece:
    return effects.gain.rows(
        contracts.APPRAISAL_GROUPS,
        policy=policy,
        position=np.arange(len(baseline.population)) + 1,
        population=baseline.population,
        health_before=baseline.health.estimate,
        recipients=effects.recipients,
        benefit=effects.benefit.estimate,
        opportunity_cost=effects.opportunity_cost,
        net_benefit=effects.gain.apply(lambda gain: gain * baseline.population),
        health_after=baseline.health.estimate + effects.gain.estimate,
    )


def _measures(effects: Effects, baseline: Baseline) -> dict[str, Drawn]:
    benefit, share = over_groups(effects.benefit), baseline.share
    signs = ranking.sign(np.array([benefit.estimate, effects.displaced.estimate]) / baseline.people)
    icer = effects.cost.estimate / benefit.estimate if signs.prod() > 0 else np.nan
    undefined = Drawn(np.array([np.nan]))
    # The ranks stay the baseline's, or a tiny gain that swapped two groups would move the slope.
    by_health = inequality.fractional_rank(baseline.health.estimate, share)
    by_order = effects.gain.apply(lambda gain: Distribution(gain, share, is_ordered=True).slope, {})
    return {
        "benefit": benefit,
        "cost": effects.cost,
        "opportunity_cost": effects.displaced,
        "net_benefit": benefit - effects.displaced,
        "icer": Drawn(np.array([icer])),
        "sii_change": by_order if baseline.is_ordered else undefined,
        "sii_by_health_change": effects.gain.apply(
            lambda gain: inequality.unweighted_slope(gain, by_health), {}
        ),
    }


def _welfare(
    family: Family,
    aversions: Array,
    gains: Mapping[str, Drawn],
    baseline: Baseline,
    labels: Mapping[str, object],
) -> Iterator[Piece]:
    health, share = baseline.health, baseline.share
    changes = _ede_changes(family, aversions, gains, baseline)
    before, ranks = family.ede(health.estimate, share, aversions), ranking.rank(changes[0])
    best = ranking.share_best(changes[1:]) if len(changes) > 1 else np.full_like(changes[0], np.nan)
    for number, (policy, gain) in enumerate(gains.items()):
        sources = health.sources | gain.sources
        is_drawn = policy != BASELINE and max(len(health.values), len(gain.values)) > 1
        change = Drawn(changes[: None if is_drawn else 1, number], {"aversion": aversions}, sources)
        if len(gain.values) == 1:  # With no aversion, the baseline's health plays no part.
            change.values[1:, aversions == 0] = np.nan
        efficiency = gain.apply(lambda each: inequality.mean(each, share), {})
        equity = change - efficiency
        total = int(ranking.sign(efficiency.estimate))
        quadrants = [_QUADRANTS.get((total, each)) for each in ranking.sign(equity.estimate)]
        yield change.rows(
            contracts.APPRAISAL_WELFARE,
            policy=policy,
            **labels,
            ede=before + change.estimate,
            ede_change=change * baseline.people,
            equity_impact=equity * baseline.people,
            quadrant=pa.array(quadrants, pa.string()),
            rank=ranks[number],
            probability_best=best[number],
        )


def _ede_changes(
    family: Family, aversions: Array, gains: Mapping[str, Drawn], baseline: Baseline
) -> Array:
    """Draws × policies × aversions, in years a head. Some draws at a time fit in the cache."""
    everything = [baseline.health.values, *(gain.values for gain in gains.values())]
    size = max(1, _VALUES_AT_ONCE // (len(baseline.share) * max(len(gains), len(aversions))))

    def some(start: int) -> Array:
        health, *own = (
            each[start : start + size] if len(each) > 1 else each for each in everything
        )
        stacked = np.stack(np.broadcast_arrays(*own), axis=1)
        return family.ede_change(health, stacked, baseline.share, aversions[None])

    return np.concatenate(list(in_threads(some, range(0, max(map(len, everything)), size))))


def _comparisons(gains: Mapping[str, Drawn], baseline: Baseline) -> Piece:
    health, share = baseline.health.estimate, baseline.share
    estimates = np.array([gain.estimate for gain in gains.values()])
    rows = rows_of(
        {"policy": list(gains), "comparator": list(gains)},
        pareto=ranking.pareto(estimates),
        generalised_lorenz=ranking.generalised_lorenz(health, estimates, share),
        **{
            f"{family.name}_switch": ranking.switches(family, health, estimates, share)
            for family in FAMILIES
        },
    )
    return contracts.APPRAISAL_COMPARISONS, rows.filter(
        pc.field("policy") != pc.field("comparator")
    )
