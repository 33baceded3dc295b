import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import DotProduct, Matern

from surrogates.regressors import GaussianProcess
from surrogates.scaling import bent, candidate_scales
from surrogates.tuning import misfit, tune

RANDOM = np.random.default_rng(1)
POINTS = RANDOM.uniform(-1, 1, (25, 2))
TARGETS = np.sin(3 * POINTS[:, 0]) + POINTS[:, 1]
ELSEWHERE = RANDOM.uniform(-1, 1, (6, 2))
VARIANCE, TREND, NOISE, LENGTHS, BENDS = 1.7, 0.4, 1e-3, np.array([0.6, 2.5]), np.array([3.0, 0.2])
LOGS = np.log([VARIANCE, TREND, NOISE, *LENGTHS, *BENDS])


def scikit_learns(points):
    kernel = VARIANCE * Matern(LENGTHS, nu=2.5) + TREND * DotProduct(sigma_0=1)
    return GaussianProcessRegressor(kernel=kernel, alpha=NOISE, optimizer=None).fit(points, TARGETS)


def test_the_process_predicts_as_scikit_learns_does():
    ours = GaussianProcess(POINTS, TARGETS, LENGTHS, VARIANCE, TREND, NOISE)
    expected = scikit_learns(POINTS).predict(ELSEWHERE, return_std=True)
    # The same algebra in another order.
    np.testing.assert_allclose(ours.mean_and_deviation(ELSEWHERE), expected, rtol=1e-7)


def test_draws_have_scikit_learns_mean_and_covariance():
    ours = GaussianProcess(POINTS, TARGETS, LENGTHS, VARIANCE, TREND, NOISE)
    draws = ours.draws(ELSEWHERE, 40_000, np.random.default_rng(2))
    mean, covariance = scikit_learns(POINTS).predict(ELSEWHERE, return_cov=True)
    np.testing.assert_allclose(draws.mean(axis=0), mean, atol=1e-8)
    # 20,000 independent draws estimate a variance to 1 %.
    np.testing.assert_allclose(np.cov(draws.T), covariance, atol=0.04 * covariance.max())


def test_the_likelihood_is_scikit_learns():
    theirs = scikit_learns(bent(POINTS, BENDS)).log_marginal_likelihood_value_
    constant = len(POINTS) / 2 * np.log(2 * np.pi)
    assert misfit(LOGS, POINTS, TARGETS)[0] + constant == pytest.approx(-theirs, rel=1e-8)


@pytest.mark.parametrize("reach", [1.0, 1.3])
def test_the_gradient_matches_finite_differences_inside_and_outside_the_range(reach):
    points = POINTS * reach
    numeric = approx_fprime(LOGS, lambda logs: misfit(logs, points, TARGETS)[0], 1e-6)
    np.testing.assert_allclose(misfit(LOGS, points, TARGETS)[1], numeric, atol=1e-3)


def test_a_bend_of_the_range_over_its_start_is_the_logarithm():
    sizes = np.linspace(2, 50, 9)
    features = (2 * (sizes - 2) / 48 - 1)[:, None]
    np.testing.assert_allclose(
        bent(features, np.array([48 / 2]))[:, 0], 2 * np.log(sizes / 2) / np.log(25) - 1
    )


@pytest.mark.parametrize("values", [np.exp(4 * TARGETS), -TARGETS, np.maximum(TARGETS - 1, 0)])
def test_every_scale_keeps_the_order_and_can_be_undone(values):
    for scale in candidate_scales(values):
        scaled = scale.forward(values)
        assert (np.diff(scaled[np.argsort(values)]) >= 0).all()
        # Scaled values are rounded to six decimals.
        np.testing.assert_allclose(scale.back(scaled), values, atol=1e-4 * np.ptp(values))


def test_tuning_finds_the_idle_variable_and_the_logarithmic_scale():
    tuning = tune(POINTS, np.exp(3 * np.sin(3 * POINTS[:, 0])))
    assert tuning.length_scales[1] > 10 * tuning.length_scales[0]
    assert (tuning.scale.side, tuning.scale.pole) == (1, 0)
