"""The project that `lifeyears init` writes."""

from pathlib import Path

from lifeyears.problems import InputError
from lifeyears.project.folders import Folders
from lifeyears.project.schema import SCHEMA_FILE, schema_text

STARTER = """\
#:schema ./lifeyears.schema.json
# `lifeyears run` downloads the data, keeps it in .lifeyears/ and writes output/.
# Any block with a provider can fetch from a mirror: give it a line such as
#   url = "https://mirror.example/wpp"    or    url = "${WPP_URL}"
draws = 1000              # bootstrap replicates and Monte Carlo draws
seed = 1
# refresh = "0 4 1 * *"   # look for new data monthly, while `lifeyears ui` runs

# The UN's life tables for every country since 1950: 144 MB, fetched again only if it changes.
[life_tables.un]
provider = "wpp"
# years = [2019, 2023]    # fewer years run sooner

# The UN's total population, in persons.
[indicators.population]
provider = "wpp"

# The World Bank's GDP per head, at purchasing power parity.
[indicators.gdp]
provider = "wdi"
code = "NY.GDP.PCAP.PP.KD"

# The World Bank's share of people below $3.00 a day, at 2021 prices.
[indicators.poverty]
provider = "wdi"
code = "SI.POV.DDAY"

# Avoidable mortality: each country against the best achieved at its income, year by year.
[frontier.main]
life_tables = "un"
inputs = ["gdp"]
population = "population"
min_population = 100000   # smaller places are measured, but set no frontier
solver = "hull"           # the quick solver, for one input

# Poverty-free life expectancy, approximated from those headcounts.
[pfle.world]
life_tables = "un"
headcounts = { "3.00@2021" = "poverty" }
population = "population"

# From a household survey it is exact, and has intervals. Copy these two blocks;
# `lifeyears inspect data/survey.csv` lists the file's columns.
#
# [surveys.bolivia]
# location = "BOL"
# year = 2019
# files = { persons = "data/survey.csv" }
# household = "household_id"
# age = "age"
# sex = { column = "sex", male = 1, female = 2 }
# weight = "weight"
# psu = "cluster"
# stratum = "stratum"
# welfare = { value = "income", per = "household", period = "month" }
# national_line = "poverty_line"
#
# [pfle.surveys]
# life_tables = "un"
# lines = ["national"]

# Health-adjusted life expectancy (HALE) and its inequality, from a row per group and age band.
#
# [hale.regions]
# path = "data/groups.csv"
# groups = ["region"]
# columns = { age = "age", population = "population", deaths = "deaths", hrql = "hrql" }
# atkinson = [10.95]
"""


def write_starter(folder: Path) -> Path:
    file = Folders.of(folder).project_file
    if file.exists():
        raise InputError(f"{file} already exists, and was left as it is. Choose a new folder.")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(STARTER)
        file.with_name(SCHEMA_FILE).write_text(schema_text(), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}.") from None
    return file
