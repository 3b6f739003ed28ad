import re

import numpy as np
import pandas as pd
from pytest import approx
from sandbox import REFERENCE_DATA, needs_reference_data
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.stats import norm, skewnorm

from lifeyears.methods.stochastic_frontier import StochasticFrontier, fit


def made_up(count, noise=0.2, inefficiency=0.6):
    random = np.random.default_rng(1)
    inputs = random.uniform(6, 11, (count, 1))
    errors = noise * random.normal(size=count) + inefficiency * abs(random.normal(size=count))
    return inputs, 1 - 0.5 * inputs[:, 0] + errors


def test_the_fit_is_the_maximum_of_a_skew_normal_likelihood_in_any_units():
    inputs, outcome = made_up(200)

    def misfit(p):
        return -skewnorm.logpdf(outcome, p[3], p[0] + p[1] * inputs[:, 0], p[2]).sum()

    best = minimize(misfit, [1, -0.5, 0.6, 3], method="Nelder-Mead", tol=1e-6)
    found = fit(inputs * 1e6, outcome)
    assert found.coefficients * [1, 1e6] == approx(best.x[:2], abs=1e-4)
    assert found.gamma == approx(best.x[3] ** 2 / (1 + best.x[3] ** 2), abs=1e-4)
    assert (found.variance, found.log_likelihood) == approx((best.x[2] ** 2, -best.fun), abs=1e-4)


def test_inefficiency_is_its_mean_given_the_residual():
    frontier = StochasticFrontier(np.array([1.0, 2]), variance=0.25, gamma=0.64, log_likelihood=0)

    def moment(power, residual):
        def weighted(u):
            return u**power * np.exp(-((u / 0.4) ** 2 + ((residual - u) / 0.3) ** 2) / 2)

        return quad(weighted, 0, 9)[0]

    residuals = np.array([-0.5, 0, 1.2])
    expected = [moment(1, each) / moment(0, each) for each in residuals]
    assert frontier.inefficiency(np.ones((3, 1)), 3 + residuals) == approx(expected)


def test_residuals_that_skew_the_wrong_way_show_no_inefficiency():
    inputs, outcome = made_up(200, inefficiency=-0.6)
    found = fit(inputs, outcome)
    assert found.gamma == 0
    assert found.coefficients[::-1] == approx(np.polyfit(inputs[:, 0], outcome, 1))
    assert not found.inefficiency(inputs, outcome).any()


def test_there_is_no_fit_without_places_or_without_noise():
    assert fit(*made_up(4)) is None
    assert fit(*made_up(60, noise=0)) is None
    assert fit(*made_up(60, noise=0, inefficiency=0)) is None


@needs_reference_data
def test_the_example_of_frontier_41():
    firms = np.log(pd.read_csv(REFERENCE_DATA / "frontier/front41Data.txt", sep=" "))
    printed = (REFERENCE_DATA / "frontier/front41_EG1.OUT").read_text().split("final mle")[1]
    estimates = re.findall(r"(?:beta \d|sigma-squared|gamma|function =) +(\S+)", printed)
    efficiencies = np.array(re.findall(r"(?m)^ +\d+ +(0\.\d+E\S+)\s*$", printed), float)
    inputs, outcome = firms[["capital", "labour"]].to_numpy(), -firms["output"].to_numpy()
    found = fit(inputs, outcome)
    ours = [*-found.coefficients, found.variance, found.gamma, found.log_likelihood]
    assert ours == approx(np.array(estimates, float), abs=1e-5)

    # FRONTIER prints E[exp(−u)], where the product uses E[u].
    centre = found.gamma * (outcome - found.coefficients[0] - inputs @ found.coefficients[1:])
    spread = np.sqrt(found.gamma * (1 - found.gamma) * found.variance)
    ratio = norm.cdf(centre / spread - spread) / norm.cdf(centre / spread)
    assert ratio * np.exp(spread**2 / 2 - centre) == approx(efficiencies, abs=1e-5)
