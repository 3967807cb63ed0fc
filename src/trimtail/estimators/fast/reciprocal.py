"""Running sums against 1/distance, as a sum of decaying exponentials."""

import numpy as np
from scipy.linalg import toeplitz

from trimtail.core.arrays import Floats, ranks

_BLOCK = 64
_STEP = 0.27


def reciprocal_sums(weights: Floats) -> Floats:
    """The sum over i <= k of weights[..., i] / (k + 1 - i), for each index k.

    Unlike an FFT, it keeps a large late weight from spoiling the small early sums.
    """
    size, batch = weights.shape[-1], weights.shape[:-1]
    padding = [(0, 0)] * len(batch) + [(0, -size % _BLOCK)]
    blocks = np.pad(weights, padding).reshape(*batch, -1, _BLOCK)
    sums = blocks @ np.triu(toeplitz(1 / ranks(_BLOCK)))

    rates, amplitudes = _exponentials(size)
    states = blocks[..., :-1, :] @ _decay(np.outer(ranks(_BLOCK)[::-1], rates))
    _accumulate(states, rates * _BLOCK)
    sums[..., 1:, :] += states @ (amplitudes[:, None] * _decay(np.outer(rates, ranks(_BLOCK))))
    return sums.reshape(*batch, -1)[..., :size]


def _accumulate(states: Floats, rates: Floats) -> None:
    """Add to each block's state those of all earlier blocks, decayed; in pairs, then recursively."""
    if states.shape[-2] > 1:
        even, odd, decay = states[..., ::2, :], states[..., 1::2, :], _decay(rates)
        odd += decay * even[..., : odd.shape[-2], :]
        _accumulate(odd, 2 * rates)
        even[..., 1:, :] += decay * odd[..., : even.shape[-2] - 1, :]


def _exponentials(size: int) -> tuple[Floats, Floats]:
    """A trapezoid rule for 1/m = integral of exp(-rate m), good to 1e-14 for 2 <= m <= size."""
    s = np.arange(-3.6, np.log(20 * size), _STEP)
    rates = np.exp(s - np.exp(-s)) / size
    return rates, _STEP * rates * (1 + np.exp(-s))


def _decay(exponent: Floats) -> Floats:
    return np.where(exponent < 100, np.exp(-np.minimum(exponent, 100)), 0)  # no slow subnormals
