"""The draws behind the headline estimates, for a caller who asks to keep them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lifeyears.assets.engine.step import Step
from lifeyears.contracts import CONTRACTS
from lifeyears.contracts.table import Contract
from lifeyears.models.drawn import Drawn
from lifeyears.models.rows import rows_of
from lifeyears.models.work import Keeper
from lifeyears.problems import InputError, listed

MARTS = ("pfle", "hale", "realization")


class KeptDraws:
    def __init__(self) -> None:
        self._kept: dict[str, list[tuple[Drawn, dict[str, Any]]]] = {name: [] for name in MARTS}

    def keeper(self, step: Step) -> Keeper:
        def keep(mart: Contract, drawn: Drawn, labels: Mapping[str, object]) -> None:
            if len(drawn.values) > 1:
                # A copy, because a view of one age would keep every other age in memory.
                own = Drawn(drawn.values.copy(), drawn.axes)
                self._kept[mart.table].append((own, {**labels, "analysis": step.key[1]}))

        return keep

    def of(self, mart: str) -> pd.DataFrame:
        if mart not in MARTS:
            raise InputError(f'no draws are kept for "{mart}". Choose from {listed(MARTS)}.')
        key = CONTRACTS[f"marts.{mart}"].key
        names = [*(column.name for column in key), "draw"]
        parts = [
            rows_of(
                {"draw": np.arange(1, len(drawn.values)), **drawn.axes},
                **{name: label for name, label in labels.items() if name in names},
                value=drawn.values[1:],
            )
            for drawn, labels in self._kept[mart]
        ]
        if not parts:
            return pd.DataFrame(columns=[*names, "value"])
        rows = pa.concat_tables(parts, promote_options="permissive").select([*names, "value"])
        rows = rows.sort_by([(name, "ascending") for name in names]).to_pandas()
        whole = {column.name: "int64" for column in key if column.type == "BIGINT"}
        return rows.dropna(subset="value").astype(whole).reset_index(drop=True)
