"""The expected loss to an excess-of-loss layer: the integral of the survival function over it."""

import numpy as np
from scipy.special import exprel

from trimtail.core.sample import Ranked
from trimtail.estimators.extrapolation import kaplan_meier_at


def layer_loss(sample: Ranked, xi: float, k: int, start: float, end: float) -> float:
    """The integral from start to end, with Kaplan-Meier below the threshold and Pareto above."""
    threshold = float(sample.values[k])
    body = _step_integral(sample, start, min(end, threshold)) if start < threshold else 0.0
    if end <= threshold:
        return body
    start = max(start, threshold)
    survival = sample.kaplan_meier[k] * (start / threshold) ** (-1 / xi)
    return body + float(start * survival * _power_integral(1 / xi, np.log(end / start)))


def _step_integral(sample: Ranked, start: float, end: float) -> float:
    inside = sample.values[(start < sample.values) & (sample.values < end)]
    edges = np.concatenate([[start], inside[::-1], [end]])
    return float(np.diff(edges) @ kaplan_meier_at(sample, edges[:-1]))


def _power_integral(alpha: float, log_end: float) -> float:
    """The integral of x^(-alpha) from 1 to exp(log_end), accurate also at alpha = 1."""
    if np.isinf(log_end):
        return 1 / (alpha - 1) if alpha > 1 else np.inf
    return float(log_end * exprel((1 - alpha) * log_end))
