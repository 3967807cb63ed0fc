"""A fitted tail, and the questions that it answers."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from trimtail.core.arrays import Numbers
from trimtail.core.errors import InputError, warn_doubtful
from trimtail.core.sample import Ranked
from trimtail.core.validation import as_between, as_level, as_one
from trimtail.estimators import extrapolation, robust
from trimtail.inference import intervals, layers
from trimtail.inference.doubts import Doubt, find_doubts
from trimtail.inference.drift import drift_model


@dataclass(frozen=True)
class TailFit:
    """A Pareto tail of index ``xi`` above ``threshold``, which is the (k+1)-th largest value.

    Below the threshold the fit is the Kaplan-Meier curve. A question that falls there is answered
    from that curve, with a warning. Levels and amounts may be arrays, except in intervals and layers.
    """

    estimator: str
    xi: float
    k: int
    threshold: float
    sample: Ranked = field(repr=False, compare=False)
    trim_largest: int = field(default=0, repr=False)

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        """The reasons to distrust this fit, each with a ``code`` and a ``message``."""
        return find_doubts(self.sample, self.k, self.xi)

    def quantile(
        self, level: Numbers, form: Literal["anchored", "printed"] = "anchored"
    ) -> Numbers:
        """The amount that a claim exceeds with probability 1 - ``level``.

        The "anchored" form is threshold (S / (1 - level))^xi, with S the Kaplan-Meier survival at
        the threshold. The preprint's "printed" form starts from the Kaplan-Meier quantile at 1 - k/n.
        """
        levels = as_level(level)
        _require_choice("form", form, "anchored", "printed")
        below = 1 - levels > self._survival * (1 + 1e-10)
        self._warn_if_below(below, "The quantile")
        formula = (
            extrapolation.printed_quantile if form == "printed" else extrapolation.extreme_quantile
        )
        with np.errstate(over="ignore"):
            amounts = np.array(formula(self.sample, self.xi, self.k, levels))
        amounts[below] = [
            extrapolation.kaplan_meier_quantile(self.sample, a) for a in 1 - levels[below]
        ]
        if np.isnan(amounts).any():
            raise InputError(
                "The printed form is undefined here, because the Kaplan-Meier curve never falls to "
                "k/n. Use the default form, or a larger k."
            )
        return _plain(amounts)

    def exceedance(self, amount: Numbers) -> Numbers:
        """The probability that a claim is larger than ``amount``. In R: ``ReIns::cProb``."""
        amounts = as_between(amount, "amount", 0, np.inf)
        below = amounts < self.threshold
        self._warn_if_below(below, "The amount")
        tail = self._survival * np.maximum(amounts / self.threshold, 1) ** (-1 / self.xi)
        return _plain(np.where(below, extrapolation.kaplan_meier_at(self.sample, amounts), tail))

    def return_period(self, amount: Numbers, claims_per_year: float) -> Numbers:
        """The mean number of years between claims larger than ``amount``."""
        with np.errstate(divide="ignore"):
            return _plain(np.divide(1 / _as_rate(claims_per_year), self.exceedance(amount)))

    def return_level(self, years: Numbers, claims_per_year: float) -> Numbers:
        """The amount that is exceeded once in ``years`` years, on average."""
        rate = _as_rate(claims_per_year)
        periods = as_between(
            years, "years", 1 / rate, np.inf, "A return period must span over one claim."
        )
        return self.quantile(1 - 1 / (rate * periods))

    def layer_loss(self, retention: float, limit: float = np.inf) -> float:
        """E[min(max(X - retention, 0), limit)]: the expected loss per claim to "limit xs retention".

        With no limit it is infinite if xi >= 1.
        """
        start = as_one(retention, "retention")
        width = as_one(limit, "limit")
        if not (0 <= start < np.inf and width > 0):
            raise InputError(
                f"A layer needs a finite retention >= 0 and a limit > 0, not {start:g} and {width:g}."
            )
        self._warn_if_below(start < self.threshold, "The retention")
        return layers.layer_loss(self.sample, self.xi, self.k, start, start + width)

    def confidence_interval(
        self, level: float = 0.95, method: Literal["drift", "pareto", "published"] = "drift"
    ) -> tuple[float, float]:
        """An interval for xi.

        "drift", our default, allows for a tail that is not yet Pareto; it uses most of the sample,
        whatever k is. "pareto" assumes that the top k values are exactly Pareto. Both are stretched,
        if need be, to contain ``xi``. "published" is the paper's interval, for K0 only.
        """
        confidence = as_one(as_level(level), "level")
        _require_choice("method", method, "drift", "pareto", "published")
        if method == "published":
            if self.estimator != "K0":
                raise InputError(f"The published interval is for K0, not {self.estimator}. Fit K0.")
            return _pair(intervals.published_interval(self._trusted, self.k, confidence))
        if method == "pareto":
            bounds = intervals.pareto_interval(self._trusted, self.k, confidence)
        else:
            bounds = intervals.drift_interval(drift_model(self._trusted), confidence)
        return _pair(intervals.containing(bounds, self.xi))

    def quantile_interval(
        self, level: float, confidence: float = 0.95, method: Literal["drift", "pareto"] = "drift"
    ) -> tuple[float, float]:
        """An interval for ``quantile(level)``, which includes the error of the Kaplan-Meier anchor."""
        level, confidence = (
            as_one(as_level(level), "level"),
            as_one(as_level(confidence, "confidence"), "confidence"),
        )
        _require_choice("method", method, "drift", "pareto")
        model = drift_model(self._trusted) if method == "drift" else None
        bounds = intervals.quantile_interval(self._trusted, model, self.k, level, confidence)
        return _pair(intervals.containing(bounds, self.quantile(level)))

    def with_expert(self, expert_xi: float) -> "TailFit":
        """The fit with xi moved towards an expert's tail index, by the open share of the top k.

        ``expert_xi`` is usually the tail index of the ultimates. Intervals do not use it.
        """
        opinion = as_one(as_between(expert_xi, "expert_xi", 0, np.inf), "expert_xi")
        share = self.sample.closed[self.trim_largest : self.k].mean()
        xi = float(robust.with_expert(self.xi, share, opinion))
        return replace(self, estimator=f"{self.estimator} with expert", xi=xi)

    @property
    def _survival(self) -> float:
        return float(self.sample.kaplan_meier[self.k])

    @cached_property
    def _trusted(self) -> Ranked:
        return robust.capped(self.sample, self.trim_largest) if self.trim_largest else self.sample

    def _warn_if_below(self, below: Numbers, subject: str) -> None:
        if np.any(below):
            warn_doubtful(
                f"{subject} lies below the threshold {self.threshold:,.10g}, where the Pareto tail "
                "does not apply. The Kaplan-Meier curve is used there."
            )


def _require_choice(name: str, value: object, *choices: str) -> None:
    if value not in choices:
        raise InputError(f"Unknown {name} {value!r}. Use {' or '.join(map(repr, choices))}.")


def _as_rate(claims_per_year: float) -> float:
    return as_one(as_between(claims_per_year, "claims_per_year", 0, np.inf), "claims_per_year")


def _plain(result: Numbers) -> Numbers:
    return float(result) if np.ndim(result) == 0 else result


def _pair(bounds: intervals.Interval) -> tuple[float, float]:
    return float(bounds[0]), float(bounds[1])
