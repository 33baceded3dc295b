"""Fitted models as plain arrays, so that predicting and saving need only numpy. All work on scaled values."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from surrogates.variables import Floats

# Networks trained on the same designs share some of their error, so their spread alone understates it.
ERROR_PER_SPREAD = 1.5


@dataclass(frozen=True, eq=False)
class Constant:
    """An output that was the same for every design."""

    kind: ClassVar[str] = "constant"

    def mean(self, features: Floats) -> Floats:
        return np.zeros(len(features))

    def mean_and_deviation(self, features: Floats) -> tuple[Floats, Floats]:
        return self.mean(features), self.mean(features)

    def draws(self, features: Floats, count: int, random: np.random.Generator) -> Floats:
        return np.zeros((count, len(features)))


@dataclass(frozen=True, eq=False)
class NetworkEnsemble:
    """Networks with one hidden layer of tanh units. Each array's first axis is the member.

    The output sees the hidden units and then the features themselves, so that a plane needs no units.
    """

    kind: ClassVar[str] = "network"
    hidden_weights: Floats
    hidden_biases: Floats
    output_weights: Floats
    output_biases: Floats

    def members(self, features: Floats) -> Floats:
        hidden = np.tanh(features @ self.hidden_weights + self.hidden_biases[:, None])
        by_unit, by_feature = np.split(self.output_weights, [hidden.shape[2]], axis=1)
        return (hidden @ by_unit + features @ by_feature)[:, :, 0] + self.output_biases

    def mean(self, features: Floats) -> Floats:
        return self.members(features).mean(axis=0)

    def mean_and_deviation(self, features: Floats) -> tuple[Floats, Floats]:
        members = self.members(features)
        return members.mean(axis=0), ERROR_PER_SPREAD * members.std(axis=0, ddof=1)

    def draws(self, features: Floats, count: int, random: np.random.Generator) -> Floats:
        """Plausible functions, a row each: random blends of the members."""
        members = self.members(features)
        mean = members.mean(axis=0)
        offsets = ERROR_PER_SPREAD * (members - mean) / np.sqrt(len(members) - 1)
        return mean + _paired_normals(count, len(members), random) @ offsets


@dataclass(frozen=True, eq=False)
class GaussianProcess:
    """A plane plus a Matérn 5/2 kernel with a length scale a feature, given `features` and `targets`."""

    kind: ClassVar[str] = "gaussian-process"
    features: Floats
    targets: Floats
    length_scales: Floats
    variance: float
    trend: float
    noise: float

    def covariance(self, these: Floats, those: Floats) -> Floats:
        far = scaled_distances(these, those, self.length_scales)
        return self.variance * (1 + far + far**2 / 3) * np.exp(-far) + self.trend * (1 + these @ those.T)

    @cached_property
    def root(self) -> Floats:
        """L, where L·Lᵀ is the covariance of the targets."""
        own = self.covariance(self.features, self.features) + self.noise * np.eye(len(self.features))
        return np.linalg.cholesky(own).astype(float)

    @cached_property
    def inverse_root(self) -> Floats:
        return np.linalg.inv(self.root).astype(float)

    @cached_property
    def weights(self) -> Floats:
        return self.inverse_root.T @ (self.inverse_root @ self.targets)

    def mean(self, features: Floats) -> Floats:
        return self.covariance(features, self.features) @ self.weights

    def mean_and_deviation(self, features: Floats) -> tuple[Floats, Floats]:
        cross = self.covariance(features, self.features)
        explained = ((cross @ self.inverse_root.T) ** 2).sum(axis=1)
        prior = self.variance + self.trend * (1 + (features**2).sum(axis=1))
        return cross @ self.weights, np.sqrt((prior - explained).clip(0))

    def draws(self, features: Floats, count: int, random: np.random.Generator) -> Floats:
        """Plausible functions, a row each, from the joint posterior."""
        cross = self.covariance(features, self.features)
        explained = cross @ self.inverse_root.T
        prior = self.covariance(features, features)
        # Rounding in the subtraction could leave the matrix a little short of positive definite.
        jitter = 1e-11 * prior.max() * np.eye(len(features))
        try:
            root = np.linalg.cholesky(prior - explained @ explained.T + jitter)
        except np.linalg.LinAlgError:
            values, vectors = np.linalg.eigh(prior - explained @ explained.T)
            root = vectors * np.sqrt(values.clip(0))
        return cross @ self.weights + _paired_normals(count, len(features), random) @ root.T


Regressor = Constant | NetworkEnsemble | GaussianProcess


def scaled_distances(these: Floats, those: Floats, length_scales: Floats) -> Floats:
    """√5 · r, the argument of the Matérn 5/2 kernel."""
    these, those = these / length_scales, those / length_scales
    squares = (these**2).sum(axis=1)[:, None] + (those**2).sum(axis=1) - 2 * these @ those.T
    return np.sqrt(5 * np.maximum(squares, 0))


def _paired_normals(count: int, width: int, random: np.random.Generator) -> Floats:
    # Each draw comes with its mirror image, so that few draws still have the right mean.
    half = random.standard_normal(((count + 1) // 2, width))
    return np.vstack([half, -half])[:count]
