"""GBD's places. Their names are not unique: Georgia is 35, and the US state is 533."""

import pandas as pd

from lifeyears.notes import Notes
from lifeyears.problems import listed
from lifeyears.readers.labels.places import country_code, is_aggregate

# GBD numbers the countries of a region in a run. Each run is given by its first id.
_RUNS = {
    6: "CHN PRK TWN",
    10: "KHM IDN LAO MYS MDV MMR PHL LKA THA TLS VNM",
    22: "FJI KIR MHL FSM PNG WSM SLB TON VUT",
    33: "ARM AZE GEO KAZ KGZ MNG TJK TKM UZB",
    43: "ALB BIH BGR HRV CZE HUN MKD MNE POL ROU SRB SVK SVN",
    57: "BLR EST LVA LTU MDA RUS UKR",
    66: "BRN JPN KOR SGP",
    71: "AUS NZL",
    74: "AND AUT BEL CYP DNK FIN FRA DEU GRC ISL IRL ISR ITA LUX MLT NLD NOR PRT ESP SWE CHE GBR",
    97: "ARG CHL URY",
    101: "CAN USA",
    105: "ATG BHS BRB BLZ CUB DMA DOM GRD GUY HTI JAM LCA VCT SUR TTO",
    121: "BOL ECU PER",
    125: "COL CRI SLV GTM HND MEX NIC PAN VEN",
    135: "BRA PRY",
    139: "DZA BHR EGY IRN IRQ JOR KWT LBN LBY MAR PSE OMN QAT SAU SYR TUN TUR ARE YEM",
    160: "AFG BGD BTN IND NPL PAK",
    168: "AGO CAF COG COD GNQ GAB",
    175: "BDI COM DJI ERI ETH KEN MDG MWI MUS MOZ RWA SYC SOM",
    189: "TZA UGA ZMB",
    193: "BWA LSO NAM ZAF SWZ ZWE",
    200: "BEN BFA CMR CPV TCD CIV GMB GHA GIN GNB LBR MLI MRT NER NGA STP SEN SLE TGO",
}
_COUNTRIES = {
    str(number): code
    for first, run in _RUNS.items()
    for number, code in enumerate(run.split(), first)
} | {
    "298": "ASM", "305": "BMU", "320": "COK", "349": "GRL", "351": "GUM", "367": "MCO",
    "369": "NRU", "374": "NIU", "376": "MNP", "380": "PLW", "385": "PRI", "393": "KNA",
    "396": "SMR", "413": "TKL", "416": "TUV", "422": "VIR", "435": "SSD", "522": "SDN",
}  # fmt: skip
# The world and its regions fill the gaps between the runs.
_AGGREGATES = {str(number) for number in [*range(1, 200), *range(239, 245)]} - set(_COUNTRIES)
# States that share a country's name: Georgia (US), México, and Niger (Nigeria).
_NAMESAKES = {"533", "4657", "25344"}


def places_of(pairs: pd.DataFrame, file: str, notes: Notes, *, countries: bool) -> pd.DataFrame:
    """A `location` and `is_aggregate` for each distinct `id` and `name`; either may be missing."""
    ids, names = pairs["id"].astype("str"), pairs["name"].astype("str")
    by_id, by_name = ids.map(_COUNTRIES), names.map(country_code, na_action="ignore")
    is_namesake = ids.isin(_NAMESAKES) | (by_id.isna() & by_name.isin(by_id.dropna()))
    country = by_name.astype("str").fillna(by_id).where(~is_namesake & countries)
    is_group = (by_name.isna() & by_id.isna()) & (
        ids.isin(_AGGREGATES) | names.fillna("").map(is_aggregate).astype(bool)
    )
    is_unclear = names.duplicated(keep=False) | (by_name.notna() & countries)
    written = names.mask(is_unclear & ids.notna(), names + " (GBD " + ids + ")")
    coded = "GBD_" + ids.fillna(names)
    location = country.fillna(written.mask(is_group).fillna(coded))
    if country.notna().any() and (others := location[country.isna() & ~is_group]).size:
        notes.warn(
            "mixed_places",
            f"{file} mixes countries with places kept as written ({listed(others, 50)}). "
            "If none is a country, set countries = false.",
        )
    return pairs.assign(location=location, is_aggregate=is_group)
