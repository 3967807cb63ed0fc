"""Running sums against a smooth function of the distance, by interpolation in blocks."""

from collections.abc import Callable, Iterator

import numpy as np

from trimtail.core.arrays import Floats
from trimtail.estimators.fast import chebyshev
from trimtail.estimators.fast.running import running_sums

#: Longer blocks need a higher order and leave the cache; shorter ones cost more Python calls.
_LONGEST_BLOCK = 8192
#: So few points cost less as they are than by interpolation.
_UNCOMPRESSED = 256


def smooth_sums(
    functions: Callable[[Floats], Floats], radius: float, x: Floats, weights: Floats, first: int
) -> Floats:
    """The sum over i <= k of weights[..., i] g(x[k] - x[i]), for each index k from ``first`` on.

    ``functions`` stacks one or more g along a first axis, which the result has too. Each must be
    analytic within ``radius`` of the positive axis. x must increase.
    """
    rows = weights.reshape(-1, x.size)
    begin = min(first, _UNCOMPRESSED)
    points, masses = x[:begin], rows[:, :begin]  # these stand in for all that came before a block
    sums = np.empty((len(functions(np.ones(1))), len(rows), x.size - first))
    for start, stop in _blocks(x, begin, first, radius / 4):
        half = max((x[stop - 1] - x[start]) / 2, 1e-9 * radius)
        order = int(np.ceil(np.log(1e-15) / np.log(half / (2 * radius - 3 * half))))
        basis = chebyshev.polynomials((x[start:stop] - x[start]) / half - 1, order)
        nodes, expand = half * (chebyshev.nodes(order) + 1), chebyshev.to_coefficients(order)
        if start >= first:
            earlier = masses @ (expand @ functions(x[start] - points + nodes[:, None])).mT
            if stop - start <= min(len(rows), _UNCOMPRESSED):  # a batch shares the literal terms
                apart = np.abs(x[start:stop] - x[start:stop, None])
                own = rows[:, start:stop] @ np.triu(functions(apart))
            else:
                within = expand @ functions(nodes - nodes[:, None]) @ expand.T
                moments = running_sums(rows[:, None, start:stop] * basis)
                own = np.einsum("gmk,wmk->gwk", within @ basis, moments)
            sums[..., start - first : stop - first] = earlier @ basis + own
        points = np.append(points, x[start] + nodes)
        masses = np.hstack([masses, rows[:, start:stop] @ basis.T @ expand])
    return sums.reshape(-1, *weights.shape[:-1], x.size - first)


def _blocks(x: Floats, start: int, first: int, widest: float) -> Iterator[tuple[int, int]]:
    """Index ranges no wider than ``widest`` in x, one of which starts at ``first``."""
    while start < x.size:
        stop = min(int(np.searchsorted(x, x[start] + widest, "right")), start + _LONGEST_BLOCK)
        stop = min(stop, first) if start < first else stop
        yield start, stop
        start = stop
