"""AAD, RePLY and RCPLY for one year's sample, by sex and for both."""

import pandas as pd

from lifeyears.methods import realization
from lifeyears.methods.realization import Scores
from lifeyears.models.frontier_sample import Sample
from lifeyears.models.stacks import long_table
from lifeyears.project.mortality import Frontier


def measure_realization(block: Frontier, sample: Sample, frontiers: pd.DataFrame) -> pd.DataFrame:
    """Rows of `staging.realization`, from that year's rows of `staging.mortality_frontier`."""
    scores: dict[str, dict[str, Scores]] = {}
    for sex, table in sample.tables.items():
        rows = frontiers[frontiers["sex"] == sex].sort_values(["location", "age_start"])
        age = realization.age_at_death(
            table, within_interval=block.age_at_death == "within_interval"
        )
        scores[sex] = {"aad": Scores(age, table.deaths, block.max_age)}
        for measure, column in (("reply", "global_frontier"), ("rcply", "local_frontier")):
            frontier = realization.frontier_table(table, rows[column].to_numpy().reshape(age.shape))
            scores[sex][measure] = realization.realized(table, age, frontier)
    if len(scores) == 2:
        female, male = scores.values()
        scores["both"] = {name: realization.pool(female[name], male[name]) for name in female}
    return pd.concat(
        long_table(
            {"location": sample.locations},
            year=sample.year,
            sex=sex,
            measure=measure,
            statistic=statistic,
            estimate=estimate,
        )
        for sex, measures in scores.items()
        for measure, scored in measures.items()
        for statistic, estimate in scored.statistics().items()
    )
