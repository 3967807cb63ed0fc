"""Array types, and the sums that several modules share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
#: One number for one sample, or an array of numbers for a batch of samples.
Numbers = Any


def ranks(k: int) -> Floats:
    """1, 2, ..., k."""
    return np.arange(1.0, k + 1)


def harmonic_numbers(k: int) -> Floats:
    """1, 1 + 1/2, ..., 1 + ... + 1/k."""
    return np.cumsum(1 / ranks(k))


def sums_from_each(terms: Floats) -> Floats:
    """The sum from each position to the end of the last axis."""
    return np.cumsum(terms[..., ::-1], axis=-1)[..., ::-1]


def at_rank(paths: Numbers, k: Numbers) -> Numbers:
    """The k-th entry, counted from 1, of each path; k may differ between paths."""
    index = np.broadcast_to(np.asarray(k) - 1, paths.shape[:-1])
    return np.take_along_axis(paths, index[..., None], axis=-1)[..., 0][()]


def divide_or_nan(numerator: Numbers, denominator: Numbers) -> Numbers:
    """The ratio, with NaN where the denominator is zero."""
    return numerator / np.where(denominator == 0, np.nan, denominator)
