"""The fictional countries that the demo's files describe."""

from dataclasses import dataclass

import numpy as np

from lifeyears.methods import Array
from lifeyears.methods.uncertainty import stream

AGES = np.array([0, 1, *range(5, 101, 5)], dtype=float)
YEARS = (2005, 2010, 2015, 2020)

_NAMES = """Aldmere Brenvia Calloria Dornmark Essara Felwick Galdora Hesmond Ilvania Jorvale Kestria
Lumeria Morvath Nerland Orsenna Pellam Quorra Ravnia Selmara Tolvia Ulmond Varessa Wendar Yssel"""
_REGIONS = ("Northern Reach", "Inner Sea", "Southern Isles")


@dataclass(frozen=True)
class Country:
    code: str
    name: str
    region: str
    income_in_2010: float
    growth: float
    frailty: float
    """How many times the mortality that its income alone would bring."""
    population: int

    def income(self, year: int) -> float:
        return self.income_in_2010 * (1 + self.growth) ** (year - 2010)

    @property
    def income_group(self) -> str:
        groups = ("Low income", "Lower middle income", "Upper middle income", "High income")
        return groups[np.searchsorted([2_500, 8_000, 22_000], self.income_in_2010)]

    def death_rates(self, year: int, sex: str) -> Array:
        """Falling child mortality, a level background and Gompertz ageing, all eased by income."""
        hardship = self.frailty * (self.income(year) / 40_000) ** -0.6 * 0.99 ** (year - 2010)
        middle = AGES + np.diff(AGES, append=105) / 2
        child = 0.007 * hardship**1.15 * np.exp(-1.1 * middle)
        ageing = 1.2e-5 * hardship**0.35 * np.exp(0.1 * middle)
        noise = stream(1, "demo", self.code, year, sex).lognormal(0, 0.05, len(AGES))
        return (child + 1.2e-4 * hardship + ageing) * noise * (1.4 if sex == "male" else 1)


def countries() -> list[Country]:
    """Poorest first. ISO 3166 leaves the codes XAA to XZZ unassigned."""
    names, random = _NAMES.split(), stream(1, "demo", "countries")
    incomes = np.geomspace(900, 60_000, len(names)) * random.lognormal(0, 0.05, len(names))
    return [
        Country(
            code=f"X{name[:2].upper()}",
            name=name,
            region=_REGIONS[random.integers(len(_REGIONS))],
            income_in_2010=float(income),
            growth=random.uniform(0.005, 0.035),
            frailty=random.lognormal(0.1, 0.28),
            population=int(random.lognormal(16, 1)),
        )
        for name, income in zip(names, incomes, strict=True)
    ]
