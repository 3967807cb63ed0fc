"""Choosing the estimator and k, and fitting."""

from typing import Literal

import numpy as np

from trimtail.core.errors import InputError, warn_doubtful
from trimtail.core.sample import FEWEST_VALUES, Ranked, require_sample, require_spread
from trimtail.core.validation import as_whole_number
from trimtail.estimators.definitions import Estimator, as_estimator, estimate
from trimtail.estimators.robust import upper_trimmed
from trimtail.estimators.threshold import flattest_k, scaled_k, search_range
from trimtail.inference.drift import drift_model
from trimtail.inference.recommended import RECOMMENDED, recommended_estimate
from trimtail.inference.tail_fit import TailFit


def fit_tail(
    sample: Ranked,
    estimator: str | Estimator | None = None,
    k: int | Literal["paper"] | None = None,
    *,
    trim_largest: int = 0,
) -> TailFit:
    """Fit a Pareto tail to the largest values of a sample.

    With the sample alone, it gives our recommended estimate, which is an extension of the paper.
    Any other argument selects the paper's method: ``estimator`` (K2 unless given) on the top ``k``
    values, where "paper" or None means the paper's rule with rho = -1. ``trim_largest`` makes a
    kernel estimator ignore that many of the largest values. A fit at a given k costs O(k).

    Each reason to distrust the fit comes as a ``DoubtfulResultWarning``, and stays in ``doubts``.

    >>> from trimtail import CensoredSample
    >>> sample = CensoredSample([(1000 / i) ** 0.5 for i in range(1, 1000)])  # Pareto quantiles
    >>> fit = fit_tail(sample, "K2", k=300)
    >>> round(fit.xi, 2), round(fit.quantile(0.99))
    (0.5, 10)
    """
    require_sample(sample)
    if estimator is None and k is None and trim_largest == 0:
        fit = _recommended_fit(sample)
    else:
        chosen = as_estimator("K2" if estimator is None else estimator)
        largest = as_whole_number(trim_largest, "trim_largest", 0, sample.n - FEWEST_VALUES)
        fit = _fit_at(sample, chosen, _chosen_k(sample, k, largest), largest)
    for doubt in fit.doubts:
        warn_doubtful(doubt.message)
    return fit


def _recommended_fit(sample: Ranked) -> TailFit:
    start = search_range(sample.n).start
    require_spread(
        sample, start if sample.closed[start] else sample.n - 1
    )  # a censored pile is usable
    _require_closed(sample, int(np.sum(sample.values > sample.values[-1])))
    xi, k = recommended_estimate(sample, drift_model(sample))
    return TailFit(RECOMMENDED, float(xi), int(k), float(sample.values[k]), sample)


def _chosen_k(sample: Ranked, k: int | str | None, largest: int) -> int:
    if isinstance(k, str) and k != "paper":
        raise InputError(f"k must be an integer or 'paper', not {k!r}.")
    if k is not None and not isinstance(k, str):
        return sample.check_k(k)
    rest = _without(sample, largest)
    return largest + int(scaled_k(rest, flattest_k(rest)))


def _fit_at(sample: Ranked, estimator: Estimator, k: int, largest: int) -> TailFit:
    as_whole_number(largest, "trim_largest", 0, k - 1)
    require_spread(_without(sample, largest), k - largest)
    _require_closed(_without(sample, largest), k - largest)
    xi = upper_trimmed(sample, estimator, k, largest) if largest else estimate(sample, estimator, k)
    if not xi > 0:
        raise InputError(f"{estimator.name} gives {xi:g} at k = {k}. Check the kernel, or raise k.")
    return TailFit(estimator.name, float(xi), k, float(sample.values[k]), sample, largest)


def _without(sample: Ranked, largest: int) -> Ranked:
    return Ranked(sample.values[largest:], sample.closed[largest:]) if largest else sample


def _require_closed(sample: Ranked, k: int) -> None:
    if not sample.closed[:k].any():
        usable = sample.closed[:-1].any()
        remedy = (
            f"Choose a k above {sample.closed.argmax()}" if usable else "Check the censoring flags"
        )
        raise InputError(
            f"No closed claim among the top {k}: all are censored, so xi has no upper bound. {remedy}."
        )
