import numpy as np
import pytest
from numpy.testing import assert_allclose

from trimtail.core.arrays import harmonic_numbers
from trimtail.estimators.fast.smooth import smooth_sums


@pytest.mark.parametrize("rows", [1, 100, 300])
@pytest.mark.parametrize("first", [0, 400])
def test_one_row_or_many_give_the_literal_sums(rows, first):
    x, weights = harmonic_numbers(1500), np.random.default_rng(0).random((rows, 1500))
    (sums,) = smooth_sums(lambda t: np.stack([1 / (1 + t)]), 1.0, x, weights, first)
    literal = [weights[:, : k + 1] @ (1 / (1 + x[k] - x[: k + 1])) for k in range(first, 1500)]
    assert_allclose(sums.T, literal, rtol=1e-12)
