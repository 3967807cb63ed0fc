"""Closed forms for K0, K1 and K2 at p < 1. The general routines are checked against them."""

import numpy as np
from scipy.special import exp1

from trimtail.core.arrays import Numbers


def spacing_limits(u: Numbers, p: float) -> dict[str, Numbers]:
    """K~(u, p)."""
    t = -np.log(u)
    return {
        "K0": np.ones_like(t) / p,
        "K1": exp1(p * t) / u,
        "K2": (exp1(p * t) - exp1(t)) / ((1 - p) * u),
    }


def bias_integrals(p: float, rho: float) -> dict[str, float]:
    """The integral of u^(-rho) K~(u, p)."""
    return {
        "K0": 1 / (p * (1 - rho)),
        "K1": np.log((p - rho) / p) / -rho,
        "K2": np.log((p - rho) / (p * (1 - rho))) / (-rho * (1 - p)),
    }
