"""What the spliced fit assumes before it sees any claims."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from trimtail.core.arrays import Floats
from trimtail.core.validation import as_between

#: Every other constant is positive, or negative if it is a rho.
_RANGES = {"share": (0, 1), "growth": (1, np.inf), "creep_mean": (-np.inf, np.inf)}


@dataclass(frozen=True)
class Tuning:
    """Every constant of the spliced fit, with its reason. The pipeline varies each of them."""

    #: The very lowest values reflect deductibles and rounding, not the tail.
    share: float = 0.95
    #: The log of a gamma variable is near enough to normal from about this shape on.
    fewest_closed: int = 4
    #: Bands are then about 0.3 deep, so the slope is nearly constant in each.
    growth: float = 1.35
    #: The rho of a settling slope doubles from the slowest to the fastest, around the paper's -1.
    slowest_rho: float = -0.5
    fastest_rho: float = -2.0
    #: The spread of its amplitude: between the 1/2 of Fréchet laws and the 1 of Burr laws.
    size: float = 0.7
    #: How far that amplitude wanders: little, as this shape is there for laws that follow it.
    wander: float = 0.05
    #: A creeping slope has a rho too small to settle within any sample.
    creep_rho: float = -0.1
    #: Its amplitude covers a Pareto law's 0, a log-normal law's 1/2, and slopes that rise a little.
    creep_mean: float = 0.1
    creep_size: float = 0.25
    #: Local slopes of real claims stray from a smooth drift by a tenth to a fifth.
    creep_wander: float = 0.1
    #: The odds on creeping over settling. The QQ plots of real claims seldom straighten.
    creep_odds: float = 20.0
    #: The depth over which an amplitude wanders: one halving of the probability.
    memory: float = 0.7
    #: The odds on a break under any one band. A break discards data, so it needs strong evidence.
    break_odds: float = 0.002
    #: Below a break the slope may also wander this far, which is to say anywhere.
    body_wander: float = 1.0
    #: The drift is followed this far past the top band, to about the largest claim, and no further.
    horizon: float = 1.0
    #: With this many closed claims above an amount, Kaplan-Meier errs there by about a fifth.
    join: int = 25

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            as_between(
                value, name, *_RANGES.get(name, (-np.inf, 0) if "rho" in name else (0, np.inf))
            )

    def shapes(self, wander: float | None = None) -> "Shapes":
        """The settling shapes and the creeping one; ``wander`` replaces their own."""
        return Shapes(self._rows(wander, 1, self.creep_odds), self.memory)

    def shapes_below(self) -> "Shapes":
        """Below a break, smooth and rough weigh alike, and so do settling and creeping."""
        smooth, rough = (self._rows(wander, 1 / 4, 1 / 4) for wander in (None, self.body_wander))
        return Shapes(smooth + rough, self.memory)

    def _rows(
        self, wander: float | None, settling: float, creeping: float
    ) -> list[Sequence[float]]:
        ratio = self.fastest_rho / self.slowest_rho
        steps = abs(round(np.log2(ratio)))
        rhos = [self.slowest_rho * ratio ** (step / max(steps, 1)) for step in range(steps + 1)]
        creep = self.creep_rho, self.creep_mean, self.creep_size, wander or self.creep_wander
        return [
            *((rho, 0, self.size, wander or self.wander, settling / len(rhos)) for rho in rhos),
            (*creep, creeping),
        ]


class Shapes:
    """Priors for the drift of the log-slope: rows of rho, mean, size, wander and odds.

    Each result has an axis for the shapes, just before those of the depths.
    """

    def __init__(self, rows: Sequence[Sequence[float]], memory: float) -> None:
        self._rho, self._mean, self._size, self._wander, self.odds = np.array(rows).T[..., None]
        self._memory = memory

    def mean(self, depths: Floats) -> Floats:
        """The prior mean of the drift."""
        return np.asarray(self._mean * self._shape(depths))

    def covariance(self, first: Floats, second: Floats) -> Floats:
        """The prior covariance of the drift between two sets of depths."""
        apart = np.abs(first[..., None, :, None] - second[..., None, None, :])
        wander = self._wander[..., None] ** 2 * np.exp(-apart / self._memory)
        shape = self._shape(first)
        other = shape if second is first else self._shape(second)
        shapes = shape[..., :, None] * other[..., None, :]
        return np.asarray((self._size[..., None] ** 2 + wander) * shapes)

    def _shape(self, depths: Floats) -> Floats:
        return np.asarray(-np.log(-np.expm1(self._rho * depths[..., None, :])))
