"""What publishers call places, where that is not what ISO 3166 calls them."""

BEYOND_ISO = {"XKX": "Kosovo", "CHI": "Channel Islands"}

# The UN's codes for those two, Eurostat's for Greece, and the World Bank's older ones.
OTHER_CODES = {
    "412": "XKX",
    "830": "CHI",
    "ADO": "AND",
    "EL": "GRC",
    "IMY": "IMN",
    "KSV": "XKX",
    "ROM": "ROU",
    "TMP": "TLS",
    "WBG": "PSE",
    "XK": "XKX",
    "ZAR": "COD",
}

# Word order, punctuation, "the", "of", "and" and the usual abbreviations need no entry.
SPELLINGS = {
    "BRN": ["Brunei"],
    "CIV": ["Ivory Coast"],
    "COD": ["DR Congo", "Congo-Kinshasa", "Congo, Dem. Rep. (Zaire)", "Zaire", "DRC"],
    "COG": ["Congo-Brazzaville"],
    "CPV": ["Cape Verde"],
    "EGY": ["Egypt, Arab Rep."],
    "FLK": ["Falkland Islands"],
    "FRO": ["Faeroe Islands"],
    "FSM": ["Micronesia", "Micronesia (country)"],
    "GBR": ["UK", "U.K."],
    "HKG": ["Hong Kong SAR, China", "Hong Kong SAR", "Hong Kong, China"],
    "KOR": ["Republic of Korea"],
    "LAO": ["Lao PDR"],
    "MAC": ["Macau", "Macao SAR, China", "Macao SAR", "Macao, China"],
    "MKD": [
        "Macedonia",
        "Macedonia, FYR",
        "TFYR Macedonia",
        "Macedonia (Former Yug. Rep)",
        "The former Yugoslav Republic of Macedonia",
    ],
    "MMR": ["Burma", "Myanmar (Burma)", "Republic of the Union of Myanmar"],
    "NLD": ["Netherlands (Kingdom of the)"],
    "PRI": ["Puerto Rico (US)"],
    "PRK": ["Korea, Dem. Rep.", "Korea, DPR"],
    "PSE": [
        "Palestine",
        "West Bank and Gaza",
        "Occupied Palestinian Territory",
        "occupied Palestinian territory, including east Jerusalem",
    ],
    "RUS": ["Russia"],
    "SHN": ["Saint Helena"],
    "SOM": ["Somalia, Fed. Rep.", "Federal Republic of Somalia"],
    "SWZ": ["Swaziland"],
    "TLS": ["East Timor"],
    "TUR": ["Turkey", "Republic of Turkey"],
    "TWN": ["China, Taiwan Province of China", "Taiwan, China"],
    "USA": ["U.S.A.", "U.S."],
    "VAT": ["Holy See", "Vatican", "Vatican City"],
    "VEN": ["Venezuela, RB"],
    "VIR": ["United States Virgin Islands", "US Virgin Islands"],
    "WLF": ["Wallis and Futuna Islands"],
    "WSM": ["Western Samoa"],
    "XKX": ["Kosovo (under UNSC res. 1244)"],
}

# The World Bank's data files list these among the countries, with nothing to tell them apart.
WORLD_BANK_AGGREGATES = frozenset(
    """AFE AFR AFW ARB BEA BEC BHI BLA BMN BSS CAA CEA CEB CEU CLA CME CSA CSS DEA DEC DLA DMN DNS
    DSA DSF DSS EAP EAR EAS ECA ECS EMU EUU FCS FXS HIC HPC IBB IBD IBT IDA IDB IDX INX LAC LCN LDC
    LIC LMC LMY LTE MDE MEA MIC MNA NAC NAF NOC NRS NXS OEC OED OSS PRE PSS PST RRS SAS SSA SSF SST
    SXZ TEA TEC TLA TMN TSA TSS UMC WLD""".split()  # noqa: SIM905
)

# A whole label, in lower case, that names a group of countries.
AGGREGATE_NAME = r"""(?x)
    world | global | arab\ world | european\ union.* | african\ union | g20 | oecd.*
    | european\ (economic\ area|free\ trade).* | euro\ ?(area|zone).* | g7
    | (eu|ea|eea|efta)[-\ ]?(\d\d\w*|\(.*)? | eastern\ mediterranean | western\ pacific
    | caribbean | melanesia | polynesia | australasia | australia/new\ zealand | commonwealth.*
    | .*\b(income|sdi|world\ bank|wb|ibrd|ida|dividend|countries|regions|health\ system)\b.*
    | .*small\ states | .*human\ development | fragile\ and.* | not\ classified
    | (african|european|south-east\ asia|eastern\ mediterranean|western\ pacific|nordic)\ region
    | (?!south\ africa$) (.*\b(africa|asia|europe|americas?|oceania)\b.*)
"""
