"""The expansion of a kernel estimator's error and its mean square."""

from dataclasses import dataclass

import numpy as np

from trimtail.core.arrays import Floats, Numbers, ranks
from trimtail.estimators.kernels import LARGEST_T, Kernel, integrate
from trimtail.theory.hall import CensoredTail


def variance_factor(kernel: Kernel, k: int, p: float) -> float:
    """v_{k,p}: the variance of H^K_k over xi_z², from estimating p and from the spacings."""
    return (1 - p) / (k * p**3) + spacing_variance(kernel, k, p)


def spacing_variance(kernel: Kernel, k: int, p: float) -> float:
    """The part of v_{k,p} that remains if p is known; exact for a Pareto tail."""
    return float(np.mean(kernel.spacing_weights(k, p) ** 2)) / k


def p_sensitivity(kernel: Kernel, k: int, p: float) -> float:
    """alpha_k, the derivative in p of the mean of K~_k. It tends to -1/p² for every kernel."""
    step = 1e-5
    lower, upper = kernel.spacing_weights(k, np.array([p - step, p + step])).mean(axis=-1)
    return float(upper - lower) / (2 * step)


def bias_integral(kernel: Kernel, p: Numbers, rho: float) -> Numbers:
    """The integral of u^(-rho) K~(u, p) over 0 < u < 1."""

    def integrand(t: float) -> Numbers:  # the order of the two integrals is swapped
        return kernel(np.exp(-t), p) * np.exp(-t) * np.expm1(rho * t) / (rho * t)

    return integrate(integrand, 0, LARGEST_T)


def bias_factor(kernel: Kernel, p: Numbers, rho: float, kappa_xi_z: Numbers) -> Numbers:
    """The bias of H^K_k over Q_{0,z}(n/k), with its sign; b_{k,p} is its square."""
    return -kappa_xi_z / (p**2 * (1 - rho)) + bias_integral(kernel, p, rho)


def discretisation(kernel: Kernel, k: int, p: float) -> float:
    """The relative bias for exact Pareto data and known p: p times the mean of K~_k, minus 1."""
    return float(p * np.mean(kernel.spacing_weights(k, p)) - 1)


def worms_discretisation(k: int, p: float) -> float:
    """The relative bias of Worms for exact Pareto data: minus the product of 1 - p/j, j <= k."""
    return -float(np.prod(1 - p / ranks(k)))


@dataclass(frozen=True, eq=False)
class Expansion:
    """The moments of the terms in the paper's theorem, at each of several k."""

    variance: Floats
    bias: Floats
    discretisation: Floats

    @property
    def amse(self) -> Floats:
        """The paper's AMSE, which leaves the discretisation term out."""
        return self.variance + self.bias**2

    @property
    def full_mse(self) -> Floats:
        """The mean square of the whole expansion."""
        return self.variance + (self.bias + self.discretisation) ** 2


def expansion(kernel: Kernel, tail: CensoredTail, n: float, k: Numbers) -> Expansion:
    """The terms of H^K_k - xi for samples of size n."""
    ks, z, p = np.atleast_1d(k), tail.observed, tail.p
    return Expansion(
        variance=z.xi**2 * np.array([variance_factor(kernel, one, p) for one in ks]),
        bias=z.q0(n / ks) * bias_factor(kernel, p, z.rho, tail.kappa * z.xi),
        discretisation=tail.claims.xi * np.array([discretisation(kernel, one, p) for one in ks]),
    )
