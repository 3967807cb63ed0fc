"""Limit laws of kernel estimators under light and heavy censoring."""

import numpy as np

from trimtail.core.arrays import Floats, ranks
from trimtail.core.errors import InputError
from trimtail.estimators.kernels import LARGEST_T, Kernel


def light_limit_variance(kernel: Kernel, p: float) -> float:
    """The limit of k v_{k,p}: (1 - p)/p³ plus the integral of K~²."""
    # A trapezoid rule in log t converges geometrically, and takes one call of the quadrature.
    step = 0.2
    t = np.exp(np.arange(-20, np.log(LARGEST_T / 2), step))
    u = np.exp(-t)
    density = (kernel.spacing_limit(u, p) * np.sqrt(u)) ** 2 * t
    if not density[-1] < 1e-6 * density.sum():
        raise InputError(
            f"The integral of K~² diverges for {kernel.name} at p = {p:g}, or converges too slowly "
            "to compute. Use variance_factor at a finite k."
        )
    return (1 - p) / p**3 + step * float(density.sum())


def leading_weights(kernel: Kernel, k: float, p: float, count: int) -> Floats:
    """K~_k / k for the first ``count`` spacings alone, so that k may be astronomically large."""
    u = ranks(count) / (k + 1)
    return np.cumsum(kernel(u, p) / (k * -np.log(u))) / ranks(count)


def heavy_limit_weights(p: float, count: int) -> Floats:
    """The limit of k^p log(k) K~_k / k for K2, at the first ``count`` spacings."""
    return np.cumsum(ranks(count) ** (p - 1)) / ((1 - p) * ranks(count))


def skewness(weights: Floats) -> float:
    """The skewness of a weighted sum of independent exponentials."""
    return float(2 * np.sum(weights**3) / np.sum(weights**2) ** 1.5)
