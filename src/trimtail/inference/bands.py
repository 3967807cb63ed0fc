"""Local slopes of the Pareto QQ plot, in bands of ranks that hold set numbers of closed claims."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, polygamma

from trimtail.core.arrays import Floats, Ints, Numbers
from trimtail.core.sample import Ranked

#: Stands in for an infinite variance: a batch pads its samples to the same number of bands.
_NO_INFORMATION = 1e10


@dataclass(frozen=True, eq=False)
class Bands:
    """For each band from the top down: its last rank, its depth, and its log-slope with variance.

    The depth of an amount is -log of its Kaplan-Meier survival probability.
    """

    last_rank: Ints
    depth: Floats
    log_slope: Floats
    variance: Floats


def make_bands(sample: Ranked, share: float, fewest_closed: int, growth: float) -> Bands:
    """Cut the top ``share`` of the ranks into bands, whose closed claims add up geometrically.

    In a band with D closed claims and a constant slope, the sum of the V_j is the slope times a
    gamma variable of shape D. So its log has a known mean and variance, whatever the censoring.
    """
    spacings = sample.scaled_spacings(sample.n - 1)
    closed = sample.closed[..., :-1]
    edges = _after_ties(_edges(closed, share, fewest_closed, growth), spacings)

    def in_bands(terms: Numbers) -> Floats:
        totals = np.take_along_axis(np.cumsum(terms, axis=-1), edges - 1, axis=-1)
        return np.diff(totals, axis=-1, prepend=0)

    # A survival of zero occurs only inside a tie at the top, where the spacings are zero too.
    depths = -np.log(np.maximum(sample.kaplan_meier[..., 1:], 1e-300))
    counts, exposures = in_bands(closed), in_bands(spacings)
    used = (counts > 0) & (exposures > 0)
    counts, exposures = np.where(used, counts, 1), np.where(used, exposures, 1)
    return Bands(
        last_rank=edges,
        depth=np.maximum(in_bands(depths * spacings) / exposures, 1 / sample.n),
        log_slope=np.log(exposures) - digamma(counts),
        variance=np.where(used, polygamma(1, counts), _NO_INFORMATION),
    )


def _edges(closed: Numbers, share: float, fewest: int, growth: float) -> Ints:
    running = np.cumsum(closed, axis=-1)
    # The last band reaches at least the first closed claim, wherever that is.
    last = np.maximum(int(share * closed.shape[-1]), np.argmax(closed, axis=-1) + 1)[..., None]
    total = np.take_along_axis(running, last - 1, axis=-1)
    counts = [fewest]
    while counts[-1] < total.max():
        counts.append(max(counts[-1] + fewest, round(counts[-1] * growth)))
    edges = np.stack([np.sum(running <= count, axis=-1) for count in counts], axis=-1)
    return np.where(total - np.array(counts) < fewest, last, edges)


def _after_ties(edges: Ints, spacings: Floats) -> Ints:
    """Move each edge down to a gap, so that a tie stays in one band; or up, if no gap is left."""
    size = spacings.shape[-1]
    gap_ranks = np.where(spacings > 0, np.arange(1, size + 1), size + 1)
    next_gap = np.minimum.accumulate(gap_ranks[..., ::-1], axis=-1)[..., ::-1]
    last_gap = size - np.argmax(spacings[..., ::-1] > 0, axis=-1)
    return np.minimum(np.take_along_axis(next_gap, edges - 1, axis=-1), last_gap[..., None])
