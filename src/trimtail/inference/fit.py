"""A fitted Pareto tail, and the function that makes one."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import ndtri

from trimtail.core.arrays import Numbers
from trimtail.core.errors import InputError
from trimtail.core.sample import Ranked, require_sample, require_spread
from trimtail.core.validation import as_between, as_level
from trimtail.estimators import extrapolation
from trimtail.estimators.definitions import Estimator, as_estimator, censored_hill, estimate
from trimtail.estimators.threshold import select_threshold


@dataclass(frozen=True)
class TailFit:
    """A Pareto tail of index ``xi`` above ``threshold``, the (k+1)-th largest value."""

    estimator: str
    xi: float
    k: int
    threshold: float
    sample: Ranked = field(repr=False, compare=False)

    def quantile(self, level: Numbers) -> Numbers:
        """The amount that a claim exceeds with probability 1 - level."""
        return extrapolation.extreme_quantile(self.sample, self.xi, self.k, as_level(level))

    def exceedance(self, amount: Numbers) -> Numbers:
        """P(X > amount)."""
        ratio = as_between(amount, "amount", 0, np.inf) / self.threshold
        return self.sample.kaplan_meier[self.k] * ratio ** (-1 / self.xi)

    def confidence_interval(self, level: float = 0.95, method: str = "published") -> Numbers:
        """The published interval around K0."""
        xi = censored_hill(self.sample, self.k)
        half = ndtri((1 + as_level(level)) / 2) * xi / np.sqrt(self.sample.closed[: self.k].sum())
        return xi - half, xi + half


def fit_tail(
    sample: Ranked, estimator: str | Estimator = "K2", k: int | Literal["paper"] = "paper"
) -> TailFit:
    """Fit a Pareto tail to the top k values."""
    require_sample(sample)
    k = select_threshold(sample).k if k == "paper" else sample.check_k(k)
    require_spread(sample, k)
    if sample.closed_share(k) == 0:
        raise InputError(f"No closed claim among the top {k}. Choose a larger k.")
    chosen = as_estimator(estimator)
    xi = float(estimate(sample, chosen, k))
    return TailFit(chosen.name, xi, k, float(sample.values[k]), sample)
