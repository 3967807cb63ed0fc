"""Estimates as a function of k."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from trimtail.core.arrays import Floats, Ints
from trimtail.core.errors import InputError
from trimtail.core.sample import Ranked, require_sample
from trimtail.estimators.definitions import Estimator, as_estimator, estimate
from trimtail.estimators.fast.paths import FAST_PATHS


@dataclass(frozen=True, eq=False)
class TailIndexPath:
    """The estimates ``xi`` of one ``estimator`` at each ``k``; NaN where it is undefined."""

    estimator: str
    k: Ints
    xi: Floats


def tail_index_path(
    sample: Ranked, estimator: str | Estimator = "K2", *, k: Iterable[int] | None = None
) -> TailIndexPath:
    """Estimate xi at every k from 1 to n - 1, or at the given ``k`` only.

    A whole path of K0, K1, K2 or Worms costs about O(n). Any other kernel costs O(k) for each k,
    so O(n²) for a whole path: on a large sample, ask for some k only.
    """
    require_sample(sample)
    chosen = as_estimator(estimator)
    if k is None and chosen in FAST_PATHS:
        return TailIndexPath(chosen.name, np.arange(1, sample.n), FAST_PATHS[chosen](sample).copy())
    ks = np.arange(1, sample.n) if k is None else _checked_ks(sample, k)
    xi = np.stack([estimate(sample, chosen, int(one)) for one in ks], axis=-1)
    return TailIndexPath(chosen.name, ks, xi)


def _checked_ks(sample: Ranked, k: Iterable[int]) -> Ints:
    ks = [sample.check_k(one) for one in (k if isinstance(k, Iterable) else [k])]
    if not ks:
        raise InputError("k is empty. Give at least one k, or leave it out for the whole path.")
    return np.array(ks)
