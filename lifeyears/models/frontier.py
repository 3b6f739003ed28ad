"""The local and global frontiers of one year's sample, and the peers that set them."""

import numpy as np
import pandas as pd

from lifeyears.methods import Array, dea
from lifeyears.models.frontier_sample import Sample
from lifeyears.models.stacks import long_table


def fit_frontier(sample: Sample, inputs: Array) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows of `staging.mortality_frontier` and of `staging.frontier_peers`."""
    frontiers, peers = [], []
    locations = np.array(sample.locations)
    for sex, table in sample.tables.items():
        risk = table.death_probability
        local = np.ones_like(risk)
        for band, age in enumerate(table.ages[:-1]):
            weights = dea.peer_weights(inputs, risk[:, band], np.ones(len(risk), dtype=bool))
            local[:, band] = weights @ risk[:, band]
            place, peer = np.nonzero(weights > 0)
            mix = {
                "location": locations[place],
                "peer": locations[peer],
                "weight": weights[place, peer],
            }
            peers.append(pd.DataFrame(mix).assign(year=sample.year, sex=sex, age_start=age))
        frontiers.append(
            long_table(
                {"location": locations, "age_start": table.ages},
                year=sample.year,
                sex=sex,
                death_probability=risk,
                local_frontier=np.clip(local, risk.min(axis=0), risk),  # Rounding only.
                global_frontier=risk.min(axis=0),
            )
        )
    return pd.concat(frontiers), pd.concat(peers)
