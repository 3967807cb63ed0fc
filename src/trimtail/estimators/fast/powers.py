"""The sums of K2, as a mean of power sums that factor into cumulative sums."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev as series
from scipy.special import ive, roots_legendre

from trimtail.core.arrays import Floats
from trimtail.estimators.fast import chebyshev
from trimtail.estimators.fast.running import running_sums

#: Ranks handled at a time, so that the work arrays stay in the processor's cache.
_CHUNK = 2048


def k2_sums(spacings: Floats, open_share: Floats) -> Floats:
    """k H_k of K2 for the last k, as many as ``open_share`` (1 - p_k) has entries.

    The weight of an excess is the mean of ((k+1)/i)^r over 0 <= r <= 1 - p_k. For one r the sum
    is (k+1)^r times two nested cumulative sums, and it is interpolated in r.
    """
    size, batch = spacings.shape[-1], spacings.shape[:-1]
    reach = max(float(open_share.max()), 1e-3)
    order = _order(reach * np.log(size + 1))
    exponents = reach * (1 + chebyshev.nodes(order)) / 2
    position = np.zeros(spacings.shape)
    position[..., size - open_share.shape[-1] :] = 2 * open_share / reach - 1

    sums, log_ranks = np.empty(spacings.shape), np.log(np.arange(1.0, size + 2))
    mass: Floats = np.zeros(order)
    excess: Floats = np.zeros((*batch, order))
    for start in range(0, size, _CHUNK):
        chunk = slice(start, min(start + _CHUNK, size))
        powers = np.exp(np.outer(-exponents, log_ranks[start : chunk.stop + 1]))
        masses = _continued(powers[:, :-1].copy(), mass)
        excesses = _continued(masses * spacings[..., None, chunk], excess)
        mass, excess = masses[:, -1], excesses[..., -1].copy()
        excesses /= powers[:, 1:]
        basis = chebyshev.polynomials(position[..., chunk], order)
        sums[..., chunk] = np.einsum("m...k,...mk->...k", basis, _to_mean(order) @ excesses)
    return sums[..., size - open_share.shape[-1] :]


def _continued(terms: Floats, carried: Floats) -> Floats:
    terms[..., 0] += carried
    return running_sums(terms)


def _order(span: float) -> int:
    """Enough nodes for exp(r t) with 0 <= r t <= span, relative to its smallest value."""
    orders = np.arange(2, 60)
    return int(orders[np.argmax(np.exp(span) * ive(orders, span / 2) < 1e-12)])


@cache
def _to_mean(order: int) -> Floats:
    """From a function's values at the nodes to the coefficients of its mean over [-1, x]."""
    points, weights = roots_legendre(order)
    inside = (chebyshev.nodes(order)[:, None] + 1) * (points + 1) / 2 - 1
    means = np.einsum("g,ngm->nm", weights / 2, series.chebvander(inside, order - 1))
    return chebyshev.to_coefficients(order) @ means @ chebyshev.to_coefficients(order)
