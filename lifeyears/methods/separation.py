"""Life tables from rates or probabilities alone, by the UN's rules for when people die."""

import numpy as np
from scipy.special import exp1

from lifeyears.methods import Array, Indices, uncertainty
from lifeyears.methods.life_table import LifeTable, from_rates_and_years_lived

# Andreev and Kingkade (2015): two lines in m0, each with the rate where it ends, then a constant.
_INFANT = {
    "male": ((0.14929, -1.99545, 0.0230), (0.02832, 3.26021, 0.08307), 0.29915),
    "female": ((0.14903, -2.05527, 0.01724), (0.04667, 3.88089, 0.06891), 0.31411),
}
# Coale and Demeny's West tables: a line in m0 below 0.107, then a constant.
_CHILD = {"male": (1.651, -2.816, 1.352), "female": (1.522, -1.518, 1.361)}
_OLDEST_YEARS = 15
_NEGLIGIBLE = 1e-6


def from_rates(ages: Array, death_rate: Array, sex: str) -> LifeTable:
    return from_rates_and_years_lived(ages, death_rate, years_lived(ages, death_rate, sex))


def from_probabilities(
    ages: Array,
    death_probability: Array,
    sex: str,
    open_expectancy: Array | float = np.nan,
    settled: float = 1e-9,
) -> LifeTable:
    """Invert the rules of `from_rates`, until no a moves by more than `settled` years.

    A missing `open_expectancy` is extrapolated.
    """
    probability = death_probability.copy()
    probability[..., -1] = 1
    given = np.broadcast_to(open_expectancy, probability.shape[:-1]).ravel()
    # Ages × tables, so that the rules, which go band by band, work on whole rows.
    risk = probability.reshape(-1, len(ages)).T.copy()
    lived = np.repeat(np.diff(ages, append=ages[-1] + 1)[:, None] / 2, len(given), axis=1)
    # Most tables and all young ages settle in a few rounds, and are then left alone.
    tables, first, oldest = np.arange(len(given)), 0, int(_oldest_bands(ages)[0])
    for _ in range(100):
        guess = LifeTable(ages[first:], *(each[first:].take(tables, 1).T for each in (risk, lived)))
        better = _implied_years_lived(guess, sex, given[tables])
        if first:
            better[:, 0] = guess.years_lived[:, 0]  # Its rule needs the bands that were cut off.
        lived[first:, tables if len(tables) < len(given) else slice(None)] = better.T
        moving = np.abs(better - guess.years_lived) > settled
        if not (tables := tables[moving.any(axis=1)]).size:
            break
        first = max(0, min(first + int(moving.any(axis=0).argmax()) - 2, oldest - 1))
    return LifeTable(ages, probability, lived.T.copy().reshape(probability.shape))


def with_rates(table: LifeTable, death_rate: Array, sex: str) -> LifeTable:
    """Draws of a table. Their a departs from the rules as its own does, so they centre on it."""
    departure = table.years_lived - from_rates(table.ages, table.death_rate, sex).years_lived
    lived = years_lived(table.ages, death_rate, sex)
    if np.abs(departure).max() > _NEGLIGIBLE:
        lived = np.clip(lived + departure, 0, np.diff(table.ages, append=np.inf))
    return from_rates_and_years_lived(table.ages, death_rate, lived)


def with_probabilities(table: LifeTable, death_probability: Array, sex: str) -> LifeTable:
    """As `with_rates`, for probabilities. The open interval stays as it is.

    Draws lie so near their table that one round of the rules, from its a, does for an inversion.
    """
    risk = death_probability.copy()
    risk[..., -1] = 1
    drawn_rate = LifeTable(table.ages, risk, table.years_lived).death_rate
    drawn, central = (years_lived(table.ages, each, sex) for each in (drawn_rate, table.death_rate))
    return LifeTable(table.ages, risk, table.years_lived + (drawn - central)).within_bands()


def within_bounds(
    table: LifeTable, lower: Array, upper: Array, deviates: Array, sex: str, *, are_rates: bool
) -> LifeTable:
    """A draw of the table for each normal deviate, given 95% bounds on its m or else on its q."""
    central = table.death_rate if are_rates else table.death_probability
    drawn = uncertainty.within_bounds(central, lower, upper, deviates, is_probability=not are_rates)
    return (with_rates if are_rates else with_probabilities)(table, drawn, sex)


def years_lived(ages: Array, death_rate: Array, sex: str) -> Array:
    """Years lived in each closed interval by those who die in it."""
    widths = np.diff(ages, append=ages[-1])
    lived = np.full_like(death_rate, widths / 2, dtype=float)
    sexes = ["female", "male"] if sex == "both" else [sex]
    if ages[0] == 0 and widths[0] == 1:
        infant_rate = death_rate[..., 0]
        lived[..., 0] = sum(_infant(infant_rate, each) for each in sexes) / len(sexes)
        if widths[1] == 4:
            lived[..., 1] = sum(_child(infant_rate, each) for each in sexes) / len(sexes)
    elif ages[0] == 0 and widths[0] == 5:
        lived[..., 0] = 1.0
    adult = np.flatnonzero((widths == 5) & (ages >= 15) & (ages > ages[0]))
    lived[..., adult] = _greville(*(death_rate[..., adult + step] for step in (-1, 0, 1)))
    return lived


def extrapolated_expectancy(ages: Array, death_rate: Array) -> Array:
    """Life expectancy at the open age, if the log rates of the 15 years before go on in a line.

    NaN where fewer than two of those bands have deaths.
    """
    oldest = _oldest_bands(ages)
    years = (ages[oldest] + ages[oldest + 1]) / 2 - ages[-1]
    usable = death_rate[..., oldest] > 0
    log_rate = np.log(np.where(usable, death_rate[..., oldest], 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        centre = (usable * years).sum(-1) / usable.sum(-1)
        spread = usable * (years - centre[..., None])
        slope = np.maximum((spread * log_rate).sum(-1) / (spread**2).sum(-1), 0)
        hazard = np.exp(log_rate.sum(-1) / usable.sum(-1) - slope * centre)
        # Gompertz's expectancy is e^z·E1(z) / slope. Past z = 500 the hazard is all but constant.
        z = np.minimum(hazard / slope, 500)
    return z * np.exp(z) * exp1(z) / hazard


def _oldest_bands(ages: Array) -> Indices:
    return np.flatnonzero(ages[:-1] >= min(ages[-1] - _OLDEST_YEARS, ages[max(-3, -len(ages))]))


def _implied_years_lived(guess: LifeTable, sex: str, open_expectancy: Array) -> Array:
    """What the rules give for the rates of a guessed table."""
    rate = guess.death_rate
    if (unknown := np.isnan(open_expectancy)).any():
        extrapolated = extrapolated_expectancy(guess.ages, rate)
        open_expectancy = np.where(unknown, extrapolated, open_expectancy)
    rate[..., -1] = 1 / open_expectancy
    lived = years_lived(guess.ages, rate, sex)
    lived[..., -1] = open_expectancy
    return lived


def _infant(rate: Array, sex: str) -> Array:
    low, middle, high = _INFANT[sex]
    lines = [intercept + slope * rate for intercept, slope, _ in (low, middle)]
    return np.where(rate < low[2], lines[0], np.where(rate < middle[2], lines[1], high))


def _child(infant_rate: Array, sex: str) -> Array:
    intercept, slope, high = _CHILD[sex]
    return np.where(infant_rate < 0.107, intercept + slope * infant_rate, high)


def _greville(before: Array, rate: Array, after: Array) -> Array:
    """Greville (1977), for five-year bands. Beside a zero rate it gives way to the midpoint."""
    with np.errstate(divide="ignore", invalid="ignore"):
        lived = np.maximum(2.5 - 25 / 12 * (rate - np.log(after / before) / 10), 0.97)
    return np.where((before > 0) & (after > 0), lived, 2.5)
