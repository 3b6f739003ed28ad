"""The demo's three ways to spend a budget, and its groups of patients."""

from pathlib import Path

import pandas as pd

from lifeyears.demo.world import YEARS

_BLOCKS = """\
[appraisal.varessa]
hale = "varessa"
stratum = { year = %(year)d, sex = "female" }
path = "synthetic/varessa_policies.csv"
groups = ["wealth"]
columns = { opportunity_share = "displaced" }
threshold = 4000  # the spending that displaces one QALY elsewhere
atkinson = [10.95]
kolm = [0.15]

[appraisal.varessa.policies]
screening = { eligible = 90000, uptake = "attends", qalys = 0.11, qalys_se = 0.008, cost = 220 }
outreach = { eligible = "remote", uptake = 0.8, qalys = 0.16, qalys_se = 0.012, fixed_cost = 39e6 }
new_drug = { eligible = 4000, qalys = 0.9, qalys_se = 0.1, cost = 5200, cost_se = 300 }

# A shortfall needs the general population's health discounted, as the patients' is.
[hale.varessa_discounted]
path = "synthetic/varessa_groups.csv"
where = "year = %(year)d"
groups = ["sex"]
columns = { age = "age", population = "population", deaths = "deaths" }
hrql = "varessa"
discount_rate = 0.035

[shortfall.varessa]
hale = "varessa_discounted"
path = "synthetic/varessa_patients.csv"
groups = ["condition"]
age = "age"
female = "women"
qalys = "qalys"
qalys_se = "qalys / 12"
"""


def write(folder: Path) -> str:
    policies = {
        "wealth": ["Q1", "Q2", "Q3", "Q4", "Q5"],
        "displaced": [0.26, 0.22, 0.2, 0.17, 0.15],
        "attends": [0.35, 0.5, 0.62, 0.74, 0.85],
        "remote": [60_000, 38_000, 17_000, 7_000, 2_000],
    }
    patients = [
        ("Arthritis", 58, 0.65, 7.9),
        ("Heart failure", 72, 0.45, 3.1),
        ("Kidney failure", 35, 0.5, 5.2),
        ("Lung cancer", 64, 0.4, 0.9),
        ("Muscular dystrophy", 6, 0.02, 2.6),
    ]
    pd.DataFrame(policies).to_csv(folder / "varessa_policies.csv", index=False)
    pd.DataFrame(patients, columns=["condition", "age", "women", "qalys"]).to_csv(
        folder / "varessa_patients.csv", index=False
    )
    return _BLOCKS % {"year": YEARS[-1]}
