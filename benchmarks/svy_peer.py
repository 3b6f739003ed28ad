"""The `svy` package's bootstrap of poverty by sex and age. It runs in the peers' own Python.

Arguments: a survey's CSV or Parquet file, the line and the number of replicates. Prints, as JSON,
the seconds taken after the file was read, and each cell's estimate and standard error.
"""

import json
import sys
import time
from importlib import import_module


def main() -> None:
    polars, svy = import_module("polars"), import_module("svy")
    file, line, replicates = sys.argv[1:]
    people = polars.read_csv(file) if file.endswith(".csv") else polars.read_parquet(file)
    column = polars.col
    people = people.with_columns(
        poor=(column("income") < float(line)).cast(float),
        cell=(2 - column("sex")) * 17 + (column("age") // 5).clip(0, 16),
    )
    start = time.perf_counter()
    sample = svy.Sample(people, svy.Design(stratum="stratum", psu="psu", wgt="weight"))
    sample = sample.weighting.create_bs_wgts(n_reps=int(replicates), rstate=1)
    cells = sample.estimation.mean("poor", by="cell", method="replication").to_polars()
    seconds = time.perf_counter() - start
    cells = cells.sort(column("cell").cast(int))
    answers = {"estimate": cells["est"].to_list(), "standard_error": cells["se"].to_list()}
    print(json.dumps({"seconds": seconds, **answers}))


if __name__ == "__main__":
    main()
