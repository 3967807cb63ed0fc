"""The moment estimator, which unlike the others does not assume a heavy tail."""

import numpy as np

from trimtail.core.arrays import Numbers, divide_or_nan
from trimtail.core.sample import Ranked


def curvature(sample: Ranked, k: int) -> Numbers:
    """1 - 1 / (2 (1 - M_1²/M_2)), where M_j is the mean j-th power of the top k log-excesses.

    For a Pareto tail of any index it is about normal, with mean 0 and variance 1/k. It is negative
    if the tail is lighter than Pareto, and NaN if the top k values are all equal.
    """
    excesses = sample.log_excesses(k)
    spread = np.var(excesses - excesses[..., :1], axis=-1)  # the shift makes ties give exactly zero
    return 1 - divide_or_nan(np.mean(excesses**2, axis=-1), 2 * spread)


def censored_moment(sample: Ranked, k: int) -> Numbers:
    """The estimator of Dekkers, Einmahl and de Haan, divided by p_k. In R: ``ReIns::cMoment``."""
    moment = sample.log_excesses(k).mean(axis=-1) + curvature(sample, k)
    return divide_or_nan(moment, sample.closed_share(k))
