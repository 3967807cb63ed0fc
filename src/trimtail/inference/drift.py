"""Our model of how the local slope settles to xi. Notebook 9 motivates and tests it.

The log-slope at depth s is log(xi) + a(s) x(s). The shape x(s) is -log(1 - exp(rho s)), the exact
drift of a Burr law, or its leading term exp(rho s). The amplitude a(s) is a Gaussian process of mean
zero. Given the shape, rho and the roughness of a(s) this is generalised least squares, and the data
weigh a few values of each.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from trimtail.core.arrays import Floats, Numbers
from trimtail.core.sample import Ranked, once_per_sample
from trimtail.inference.bands import make_bands


@dataclass(frozen=True)
class Tuning:
    """Every constant of the model, with its reason. The scoreboard varies each of them."""

    #: The very lowest values reflect deductibles and rounding, not the tail.
    share: float = 0.95
    #: The log of a gamma variable is near enough to normal from about this shape on.
    fewest_closed: int = 4
    #: Bands are then narrow in depth, about log(1.3), so the slope is nearly constant in each.
    growth: float = 1.3
    #: rho runs from the slowest to the fastest in steps of sqrt(2), around the paper's choices.
    slowest_rho: float = -(2**-1.5)
    fastest_rho: float = -2.0
    #: The amplitude's standard deviation: between the 1/2 of Fréchet laws and the 1 of Burr laws.
    size: float = 0.7
    #: Its relative wander: the Burr shape is either nearly right, or only the order of the drift.
    burr_roughness: tuple[float, ...] = (0.1, 1.0)
    #: The bounded shape serves claims above a reporting limit, whose slope starts out finite.
    bounded_roughness: tuple[float, ...] = (0.1,)
    #: The depth over which it wanders: one step of e in probability, the scale of the drift itself.
    memory: float = 1.0
    #: The weight of K2 in the recommended estimate. Neither part is better everywhere.
    k2_weight: float = 0.5

    def grid(self) -> Floats:
        """A row for each candidate: rho, 1 for the bounded shape or else 0, and the roughness."""
        steps = round(2 * np.log2(self.fastest_rho / self.slowest_rho))
        rhos = np.geomspace(self.slowest_rho, self.fastest_rho, steps + 1)
        burr, bounded = (
            product(rhos, [0], self.burr_roughness),
            product(rhos, [1], self.bounded_roughness),
        )
        return np.array([*burr, *bounded])


DEFAULT_TUNING = Tuning()


class DriftModel:
    """The posterior of the log-slope, for one sample or a batch."""

    def __init__(self, sample: Ranked, tuning: Tuning = Tuning()) -> None:
        self.tuning = tuning
        self.bands = make_bands(sample, tuning.share, tuning.fewest_closed, tuning.growth)
        self._rho, self._is_bounded, self._roughness = tuning.grid().T[..., None, None]

        # From here on, arrays have the axes (batch, grid, band).
        depth, y = self.bands.depth, self.bands.log_slope[..., None, :]
        noise = self.bands.variance[..., None, :, None] * np.eye(depth.shape[-1])
        covariance = self._prior_covariance(depth, depth) + noise
        self._precision = np.linalg.inv(covariance)
        self._information = self._precision.sum(axis=(-2, -1))
        self._level = np.sum(self._precision.sum(axis=-1) * y, axis=-1) / self._information
        residuals = y - self._level[..., None]
        self._pull = np.einsum("...ij,...j->...i", self._precision, residuals)

        misfit = np.sum(residuals * self._pull, axis=-1)
        deviance = misfit + np.linalg.slogdet(covariance)[1] + np.log(self._information)
        likelihood = np.exp((deviance.min(axis=-1, keepdims=True) - deviance) / 2)
        self._weights = likelihood / likelihood.sum(axis=-1, keepdims=True)

    def log_xi(self) -> tuple[Numbers, Numbers]:
        """The posterior mean and standard deviation of log(xi)."""
        return self._mixed(self._level, 1 / self._information)

    def log_slope(self, depths: Floats) -> tuple[Numbers, Numbers]:
        """The same for the mean of the log-slope over the ``depths`` along the last axis."""
        link = self._prior_covariance(self.bands.depth, depths).mean(axis=-1)
        gain = np.einsum("...ij,...j->...i", self._precision, link)
        variance = self._prior_covariance(depths, depths).mean(axis=(-2, -1))
        variance += (1 - gain.sum(axis=-1)) ** 2 / self._information - np.sum(link * gain, axis=-1)
        return self._mixed(self._level + np.sum(link * self._pull, axis=-1), variance)

    def _prior_covariance(self, first: Floats, second: Floats) -> Floats:
        s, t = first[..., None, :, None], second[..., None, None, :]
        wander = self._roughness**2 * np.exp(-np.abs(s - t) / self.tuning.memory)
        return self.tuning.size**2 * self._shape(s) * self._shape(t) * (1 + wander)

    def _shape(self, depth: Floats) -> Floats:
        exponent = self._rho * depth
        return np.where(self._is_bounded, np.exp(exponent), -np.log(-np.expm1(exponent)))

    def _mixed(self, means: Floats, variances: Floats) -> tuple[Numbers, Numbers]:
        mean = np.sum(self._weights * means, axis=-1)
        spread = variances + (means - mean[..., None]) ** 2
        return mean, np.sqrt(np.sum(self._weights * spread, axis=-1))


@once_per_sample
def drift_model(sample: Ranked) -> DriftModel:
    """The model with the default tuning."""
    return DriftModel(sample)
