"""Our recommended estimate of xi: the mean of K2 and of the drift model's estimate."""

import numpy as np

from trimtail.core.arrays import Numbers
from trimtail.core.sample import Ranked
from trimtail.estimators.definitions import estimate
from trimtail.estimators.threshold import flattest_k, scaled_k
from trimtail.inference.doubts import SHARED_MAXIMUM
from trimtail.inference.drift import DriftModel

RECOMMENDED = "Recommended"


def drift_estimate(model: DriftModel) -> Numbers:
    """The posterior mode of xi, with log(xi) taken as normal."""
    mean, deviation = model.log_xi()
    return np.exp(mean - deviation**2)


def recommended_estimate(sample: Ranked, model: DriftModel) -> tuple[Numbers, Numbers]:
    """xi and k. The k is the paper's, raised if need be to hold the first band's closed claims."""
    k = np.maximum(scaled_k(sample, flattest_k(sample)), model.bands.last_rank[..., 0])
    k2 = sample.at_own_k(lambda part, one_k: estimate(part, "K2", one_k), k)
    # K2 needs the censoring to be spread over the tail, and is far too low under a fixed limit.
    at_limit = (sample.values[..., 0] == sample.values[..., SHARED_MAXIMUM - 1]) & ~sample.closed[
        ..., 0
    ]
    weight = np.where(at_limit, 0, model.tuning.k2_weight)
    return weight * k2 + (1 - weight) * drift_estimate(model), k
