"""A survey between its files and its results. None of these tables is published."""

from lifeyears.contracts.table import AGE_START, SEX, Contract, integer, listing, share, text

SURVEY = text("survey", "The name of the [surveys] block.")
_QUESTION = text("question", "What is counted, such as a poverty line.")
_DIMENSION = text("dimension", "An entry in `groups`; empty for the whole survey.")
_SCALES = listing(
    "scales", "DOUBLE", "The variance's c for each of the survey's replicate weights."
)

SAMPLING_UNITS = Contract(
    "staging.sampling_units",
    "A survey's design.",
    key=(SURVEY,),
    values=(listing("stratum", "INTEGER", "The stratum of each primary sampling unit (PSU)."),),
)

UNIT_TOTALS = Contract(
    "staging.unit_totals",
    "A survey's people, summed by sampling unit, subgroup, sex and age band.",
    key=(SURVEY, _QUESTION, _DIMENSION),
    values=(
        listing("subgroups", "VARCHAR", "The dimension's labels."),
        listing("units", "INTEGER", "The sampling units in which each subgroup lives."),
        listing("measures", "VARCHAR", "`weight`, and the names of the other sums."),
        listing("psu", "INTEGER", "Each item's sampling unit."),
        listing("cell", "INTEGER", "Its position among subgroups × sexes × age bands."),
        listing("people", "INTEGER", "Its people."),
        listing("totals", "DOUBLE", "The weighted sums, as measures × items."),
        _SCALES,
        listing("replicated", "DOUBLE", "The sums under those, as replicates × measures × cells."),
    ),
)

PREVALENCE_TABLES = Contract(
    "staging.prevalence_tables",
    "A survey's published prevalence by sex and age band.",
    key=(SURVEY, _QUESTION, SEX, AGE_START),
    values=(
        share("prevalence", "The share of the band."),
        share("standard_error", "Its published error.", nullable=True),
    ),
)

REPLICATES = Contract(
    "staging.replicates",
    "Weighted totals by sex and age band: first the full sample's, then each replicate's.",
    key=(SURVEY, _QUESTION, _DIMENSION, text("subgroup", "Its label in the dimension.")),
    values=(
        listing("measure", "VARCHAR", "The names of the sums."),
        listing("sex", "VARCHAR", "The sexes."),
        listing("age_start", "DOUBLE", "The first age of each band."),
        listing("totals", "DOUBLE", "The sums, as replicates × measures × sexes × bands."),
        listing("people", "BIGINT", "The people interviewed, as sexes × bands."),
        integer("sampling_units", "The sampling units in which they live.", nullable=True),
        _SCALES,
    ),
)
