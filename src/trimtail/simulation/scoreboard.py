"""Every method on common samples: the error of its estimates, and the coverage of its intervals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from trimtail.core.arrays import Floats, Ints, Numbers
from trimtail.core.validation import as_level, as_whole_number
from trimtail.estimators.definitions import ESTIMATORS, estimate
from trimtail.estimators.extrapolation import extreme_quantile
from trimtail.estimators.threshold import flattest_k, scaled_k
from trimtail.inference import intervals
from trimtail.inference.drift import DriftModel, Tuning, drift_model
from trimtail.inference.recommended import RECOMMENDED, recommended_estimate
from trimtail.simulation import competitors
from trimtail.simulation.designs import Design, named_stream
from trimtail.simulation.montecarlo import Resampling

#: A method's statistics on one design, by name, each resampled.
Scores = dict[str, Floats]
BASELINE = "K2"


@dataclass(frozen=True)
class ScoreboardSettings:
    """The ``scoreboard`` section of ``params.yaml``."""

    seed: int
    replications: int
    level: float
    confidence: float
    designs: dict[str, dict[str, Any]]
    held_out: dict[str, dict[str, Any]]
    sensitivity_replications: int
    sensitivity: dict[str, list[Any]]

    def __post_init__(self) -> None:
        as_whole_number(self.replications, "replications", 10, 10**6)
        as_whole_number(self.sensitivity_replications, "sensitivity_replications", 10, 10**6)
        as_level([self.level, self.confidence])


class Contest:
    """The samples of one design, and the means to score any method on them."""

    def __init__(self, name: str, design: Design, settings: ScoreboardSettings) -> None:
        self.design, self.settings = design, settings
        self.batch = design.draw_batch(named_stream(settings.seed, name), settings.replications)
        self._draws = Resampling(
            named_stream(settings.seed, f"{name} bootstrap"), settings.replications
        )

    @cached_property
    def paper_k(self) -> Ints:
        """The paper's k for each sample, with rho = -1."""
        return scaled_k(self.batch, flattest_k(self.batch))

    def estimate(self, name: str, k: Ints) -> Floats:
        """One of the paper's estimators, each sample at its own k."""
        return self.batch.at_own_k(lambda part, one_k: estimate(part, name, one_k), k)

    def quantile(self, xi: Floats, k: Ints) -> Floats:
        """The Pareto quantile at the scoreboard's level."""
        return extreme_quantile(self.batch, xi, k, self.settings.level)

    def score_estimates(self, xi: Floats, quantile: Floats) -> Scores:
        """The RMSE of xi and of the log-quantile where they are defined, and how often they are not."""
        errors = np.log(np.where(quantile > 0, quantile, np.nan) / self._true_quantile)
        return {
            "rmse": self._draws.rmse(xi - self.design.xi),
            "quantile_rmse": self._draws.rmse(errors),
            "undefined": self._draws.mean(np.isnan(errors) * 1.0),
        }

    def score_interval(self, prefix: str, bounds: intervals.Interval, truth: float) -> Scores:
        """Coverage, with an undefined interval as a miss, and the median of upper over lower end."""
        low, high = bounds
        ratios = np.where(low > 0, high / np.where(low > 0, low, 1), np.inf)
        return {
            f"{prefix}coverage": self._draws.mean(((low <= truth) & (truth <= high)) * 1.0),
            f"{prefix}ratio": self._draws.median(ratios),
        }

    def score_fit(self, xi: Floats, k: Ints, model: DriftModel | None) -> Scores:
        """Estimates and intervals as ``TailFit`` gives them: by the drift model, or exact Pareto."""
        level, confidence, quantile = (
            self.settings.level,
            self.settings.confidence,
            self.quantile(xi, k),
        )
        for_xi = (
            intervals.drift_interval(model, confidence)
            if model
            else intervals.pareto_interval(self.batch, k, confidence)
        )
        for_quantile = intervals.quantile_interval(self.batch, model, k, level, confidence)
        return (
            self.score_estimates(xi, quantile)
            | self.score_interval("", intervals.containing(for_xi, xi), self.design.xi)
            | self.score_interval(
                "quantile_", intervals.containing(for_quantile, quantile), self._true_quantile
            )
        )

    @property
    def _true_quantile(self) -> float:
        return self.design.quantile(self.settings.level)


Method = Callable[[Contest], Scores]


def methods() -> dict[str, Method]:
    """The package's estimators and intervals, and their competitors."""
    entries: dict[str, Method] = {RECOMMENDED: lambda c: _recommended(c, drift_model(c.batch))}
    entries |= {name: partial(_paper_method, name=name) for name in ESTIMATORS}
    entries |= {
        "K0, Pareto interval": _pareto_interval,
        "K0, published interval": _published_interval,
    }
    rivals = {"Moment": competitors.moment_fit, "Likelihood": competitors.likelihood_fit}
    for name, fit in rivals.items():
        entries[name] = partial(_competitor, fit=fit, at_flattest=False)
        entries[f"{name} at the flattest k"] = partial(_competitor, fit=fit, at_flattest=True)
    return entries


def variations(sensitivity: Mapping[str, list[Any]]) -> dict[str, Method]:
    """The recommended method, with one tuning constant changed at a time, after its baselines."""
    baselines = {name: methods()[name] for name in (BASELINE, RECOMMENDED)}
    return baselines | {
        f"{constant} = {value}": partial(_retuned, tuning=replace(Tuning(), **{constant: value}))
        for constant, values in sensitivity.items()
        for value in values
    }


def _recommended(contest: Contest, model: DriftModel) -> Scores:
    return contest.score_fit(*recommended_estimate(contest.batch, model), model)


def _retuned(contest: Contest, tuning: Tuning) -> Scores:
    return _recommended(contest, DriftModel(contest.batch, tuning))


def _paper_method(contest: Contest, name: str) -> Scores:
    k = contest.paper_k
    return contest.score_fit(contest.estimate(name, k), k, drift_model(contest.batch))


def _pareto_interval(contest: Contest) -> Scores:
    return contest.score_fit(contest.estimate("K0", contest.paper_k), contest.paper_k, None)


def _published_interval(contest: Contest) -> Scores:
    bounds = intervals.published_interval(
        contest.batch, contest.paper_k, contest.settings.confidence
    )
    return contest.score_interval("", bounds, contest.design.xi)


def _competitor(contest: Contest, fit: Callable[..., Numbers], at_flattest: bool) -> Scores:
    k = flattest_k(contest.batch) if at_flattest else contest.paper_k
    xi, scale = fit(contest.batch, k)
    level = contest.settings.level
    return contest.score_estimates(
        xi, competitors.generalised_quantile(contest.batch, k, xi, scale, level)
    )
