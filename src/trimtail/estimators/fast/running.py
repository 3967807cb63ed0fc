"""Cumulative sums of many long rows."""

import numpy as np

from trimtail.core.arrays import Floats

_WIDTH = 16
_TRIANGLE = np.triu(np.ones((_WIDTH, _WIDTH)))


def running_sums(terms: Floats) -> Floats:
    """``np.cumsum`` along the last axis. It may overwrite ``terms``.

    ``np.cumsum`` waits for each addition before the next. A product with a small triangular matrix
    makes them side by side, and is several times faster.
    """
    if terms.shape[-1] % _WIDTH or terms.shape[-1] <= _WIDTH:
        return np.cumsum(terms, axis=-1, out=terms)
    groups = terms.reshape(*terms.shape[:-1], -1, _WIDTH)
    totals = (groups.reshape(-1, _WIDTH) @ _TRIANGLE[0]).reshape(groups.shape[:-1])
    groups[..., 1:, 0] += np.cumsum(totals[..., :-1], axis=-1)
    return (groups.reshape(-1, _WIDTH) @ _TRIANGLE).reshape(terms.shape)
