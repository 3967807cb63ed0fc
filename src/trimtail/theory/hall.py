"""Second-order constants of a Hall-class tail, and of the minimum of two."""

import math
from dataclasses import dataclass

from trimtail.core.arrays import Numbers


@dataclass(frozen=True)
class HallTail:
    """A survival function c x^(-1/xi) (1 + d x^(-beta) + ...)."""

    xi: float
    c: float
    d: float
    beta: float

    @property
    def rho(self) -> float:
        """The second-order parameter, -beta xi."""
        return -self.beta * self.xi

    def q0(self, t: Numbers) -> Numbers:
        """Q_0(t) = -xi² beta d (c t)^rho: how far the Pareto slope is from xi at t = n/k."""
        return -(self.xi**2) * self.beta * self.d * (self.c * t) ** self.rho


@dataclass(frozen=True)
class CensoredTail:
    """Hall-class claims under independent Hall-class censoring."""

    claims: HallTail
    censoring: HallTail

    @property
    def p(self) -> float:
        """The limiting share of closed claims, xi_c / (xi + xi_c)."""
        return self.censoring.xi / (self.claims.xi + self.censoring.xi)

    @property
    def observed(self) -> HallTail:
        """The tail of Z = min(X, C): the survival functions multiply, and the slower term stays."""
        x, c = self.claims, self.censoring
        return HallTail(x.xi * self.p, x.c * c.c, sum(self._slowest_d), min(x.beta, c.beta))

    @property
    def kappa(self) -> float:
        """kappa_z, which scales the bias of p_k as Q_0 scales that of Hill's estimator."""
        (d, d_c), xi, xi_c = self._slowest_d, self.claims.xi, self.censoring.xi
        return (d_c * xi_c - d * xi) / ((d + d_c) * xi * xi_c)

    @property
    def _slowest_d(self) -> tuple[float, float]:
        beta = min(self.claims.beta, self.censoring.beta)
        d, d_c = (t.d if math.isclose(t.beta, beta) else 0.0 for t in (self.claims, self.censoring))
        return d, d_c
