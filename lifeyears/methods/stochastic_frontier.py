"""The normal and half-normal stochastic frontier: outcome = linear in the inputs + noise + u.

Lower outcomes are better, so the inefficiency u ≥ 0 adds. For a production frontier, negate them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, log_ndtr

from lifeyears.methods import Array

_HALF_NORMAL_MEAN = np.sqrt(2 / np.pi)
_NOISELESS = 1e3
"""The ratio of u's spread to the noise's past which the likelihood is running to its edge."""


@dataclass(frozen=True)
class StochasticFrontier:
    coefficients: Array
    """The constant, then a slope for each input."""
    variance: float
    """The sum of the two errors' squared scales."""
    gamma: float
    """The part of `variance` that is u's. It is 0 when the residuals skew the wrong way."""
    log_likelihood: float

    def inefficiency(self, inputs: Array, outcome: Array) -> Array:
        """E[u | residual], the mean of a normal that is cut off at zero."""
        if self.gamma == 0:
            return np.zeros_like(outcome)
        centre = self.gamma * (outcome - self.coefficients[0] - inputs @ self.coefficients[1:])
        spread = np.sqrt(self.gamma * (1 - self.gamma) * self.variance)
        return centre + spread * _mills_ratio(centre / spread)


def fit(inputs: Array, outcome: Array) -> StochasticFrontier | None:
    """The maximum-likelihood estimate; None where too few places, or no noise, allow none."""
    from scipy.optimize import minimize

    count = len(outcome)
    if count < inputs.shape[1] + 4:
        return None
    design = np.column_stack([np.ones(count), inputs])
    least_squares = np.linalg.lstsq(design, outcome)[0]
    residual = outcome - design @ least_squares
    if (scale := residual.std()) < 1e-9:
        return None
    if (residual**3).sum() <= 0:
        likelihood = -count * (np.log(2 * np.pi * scale**2) + 1) / 2
        return StochasticFrontier(least_squares, scale**2, 0.0, likelihood)

    # On an orthogonal basis and unit residuals, no choice of units can upset the search.
    directions, sizes, _ = np.linalg.svd(inputs - inputs.mean(axis=0), full_matrices=False)
    basis = np.column_stack([np.ones(count), directions[:, sizes > 1e-10 * sizes[0]] * count**0.5])
    data = (basis, residual / scale)
    starts = (_matching_moments(gamma, basis.shape[1]) for gamma in np.arange(0.05, 1, 0.1))
    start = min(starts, key=lambda each: _misfit(each, *data)[0])
    with np.errstate(all="ignore"):  # The line search may try absurd steps, and rejects them.
        found = minimize(_misfit, start, data, "BFGS", jac=True, options={"gtol": 1e-9})
    *shift, log_spread, log_ratio = found.x
    if not (np.abs(found.jac).max() < 1e-6 and log_ratio < np.log(_NOISELESS)):
        return None
    return StochasticFrontier(
        least_squares + np.linalg.lstsq(design, scale * basis @ shift)[0],
        variance=(scale * np.exp(log_spread)) ** 2,
        gamma=1 / (1 + np.exp(-2 * log_ratio)),
        log_likelihood=-count * (found.fun + np.log(scale)),
    )


def _matching_moments(gamma: float, terms: int) -> Array:
    """The parameters with this gamma under which the residuals have mean 0 and variance 1."""
    variance = 1 / (1 - gamma * _HALF_NORMAL_MEAN**2)
    constant = -_HALF_NORMAL_MEAN * np.sqrt(gamma * variance)
    logs = np.log([variance, gamma / (1 - gamma)]) / 2
    return np.array([constant, *np.zeros(terms - 1), *logs])


def _misfit(parameters: Array, basis: Array, outcome: Array) -> tuple[float, Array]:
    """The mean negative log likelihood, and its gradient."""
    spread, ratio = np.exp(parameters[-2:])
    error = (outcome - basis @ parameters[:-2]) / spread
    density = np.log(_HALF_NORMAL_MEAN / spread) - error**2 / 2 + log_ndtr(ratio * error)
    skewing = ratio * _mills_ratio(ratio * error)
    pull = error - skewing
    gradient = [*(pull @ basis / spread), (pull * error - 1).sum(), skewing @ error]
    return -density.mean(), -np.array(gradient) / len(outcome)


def _mills_ratio(z: Array) -> Array:
    """The normal density over the normal distribution function, exact far into either tail."""
    return _HALF_NORMAL_MEAN / erfcx(-z / np.sqrt(2))
