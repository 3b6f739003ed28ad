"""Dollar lines in local currency, worked out by hand."""

import pandas as pd
import pytest
from samples import SURVEY, people

PRICES = """
[indicators.cpi]
path = "cpi.csv"
[indicators.ppp]
path = "ppp.csv"
[prices]
cpi = "cpi"
ppp = "ppp"
"""


@pytest.mark.parametrize(
    ("year", "keys", "period", "line"),
    [
        (2013, "", "day", 2 * 3 * 150 / 120),
        (2010, "", "week", 2 * 3 * 108 / 120 * 7),
        (2013, "price_year = 2012", "month", 2 * 3 * 132 / 120 * 365 / 12),
        (2011, "", "quarter", 2 * 3 * 365 / 4),
        (2013, "conversion = { 2011 = 5 }", "year", 2 * 5 * 365),
    ],
)
def test_a_dollar_line_takes_its_rounds_ppp_and_rises_with_prices(
    project, year, keys, period, line
):
    years = [2010, 2011, 2012, 2013]
    for name, own in {"cpi": [108, 120, 132, 150], "ppp": [2.8, 3, 3.2, 3.4]}.items():
        places = {"location": ["BOL"] * 4 + ["PER"] * 4, "year": years * 2}
        project.write(f"{name}.csv", pd.DataFrame({**places, name: [*own, 7, 7, 7, 7]}))
    # Of households of three, a quarter lie just under the line and the rest just over it.
    rows = people().assign(weight=1)
    rows["income"] = 3 * line * (rows["household"] % 4 == 0).map({True: 0.999, False: 1.001})
    project.write("people.csv", rows)
    survey = SURVEY.replace("2010", str(year)).replace("month", period)
    survey = survey.replace("national_line = 150", 'published_headcount = { "2.00@2011" = 0.25 }')
    project.build(f"draws = 20\n{PRICES}{survey}{keys}", checks=False)
    assert project.value("SELECT estimate FROM marts.poverty_headcount") == pytest.approx(0.25)


def test_a_dollar_line_is_per_head_whatever_the_equivalence_scale(project):
    """450 a month is 150 a head, under a line of 182.5, but 225 for each of two equivalents."""
    project.write("people.csv", people().assign(income=450))
    survey = SURVEY.replace("national_line = 150", "national_line = 182.5\nequivalence_scale = 2")
    keys = 'conversion = { 2011 = 3 }\npublished_headcount = { "2.00@2011" = "100%" }'
    project.build(f"draws = 20\n{survey}{keys}", checks=False)
    found = project.query("SELECT poverty_line, estimate FROM marts.poverty_headcount")
    assert dict(found.to_numpy()) == {"2.00@2011": 1, "national": 0}
