"""Avoidable mortality."""

from lifeyears.contracts.table import (
    AGE_START,
    ANALYSIS,
    LOCATION,
    SEX,
    YEAR,
    Contract,
    bounds,
    number,
    share,
    text,
)

_INTERVAL = (ANALYSIS, YEAR, LOCATION, SEX.but(choices=("female", "male")), AGE_START)

MORTALITY_FRONTIER = Contract(
    "marts.mortality_frontier",
    "Each place's risk of dying beside the lowest reached with its resources, and anywhere.",
    key=_INTERVAL,
    values=(
        share("death_probability", "The place's own chance of dying in the interval."),
        share("local_frontier", "The lowest at its resources; NULL with no peer.", nullable=True),
        share("global_frontier", "The lowest in the sample."),
        share("efficiency", "Survival over the local frontier's; NULL when open.", nullable=True),
    ),
    section="frontier",
)
STAGED_FRONTIER = MORTALITY_FRONTIER.staged(without=("efficiency",))

FRONTIER_PEERS = Contract(
    "marts.frontier_peers",
    "The places whose mix sets each local frontier, in the closed intervals.",
    key=(*_INTERVAL, LOCATION.but(name="peer", description="A place in the mix.")),
    values=(share("weight", "The peer's part of the mix."),),
    section="frontier",
)
STAGED_PEERS = FRONTIER_PEERS.staged()

_ESTIMATE = number(
    "estimate", "Years for mean AAD, otherwise 0 to 1. NULL where undefined.", low=0, nullable=True
)
REALIZATION = Contract(
    "marts.realization",
    "Age at death (AAD), and the share of potential life years realized against the global "
    "frontier (RePLY) and the local one (RCPLY): each one's mean and inequality.",
    key=(
        ANALYSIS,
        YEAR,
        LOCATION,
        SEX,
        text("measure", "How a death is scored.", choices=("aad", "reply", "rcply")),
        text("statistic", "The summary.", choices=("mean", "gini", "wagstaff", "erreygers")),
    ),
    values=(_ESTIMATE, *bounds(_ESTIMATE)),
    section="frontier",
)
STAGED_REALIZATION = REALIZATION.staged()
