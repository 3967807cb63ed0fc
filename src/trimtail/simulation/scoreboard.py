"""Every method on common samples: the error of its estimates, and the coverage of its intervals."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from trimtail.core.arrays import Floats, Ints, Numbers
from trimtail.core.sample import Ranked
from trimtail.core.validation import as_level, as_whole_number
from trimtail.estimators.definitions import ESTIMATORS, estimate
from trimtail.estimators.extrapolation import extreme_quantile
from trimtail.estimators.threshold import flattest_k, scaled_k
from trimtail.inference.censoring.risk import plain_table
from trimtail.inference.pareto import intervals
from trimtail.inference.spliced.drift import DriftModel, likeliest
from trimtail.inference.spliced.fit import RECOMMENDED
from trimtail.inference.spliced.tuning import Tuning
from trimtail.simulation import competitors
from trimtail.simulation.answers import Answers, default_answers
from trimtail.simulation.baselines import BASELINES, baseline_answers
from trimtail.simulation.designs import Design, named_stream
from trimtail.simulation.montecarlo import Resampling

#: A method's statistics on one design, by name, each resampled.
Scores = dict[str, Floats]
#: Keys of ``sensitivity`` that older settings hold. The spliced fit has no such constants.
RETIRED_CONSTANTS = ("burr_roughness", "bounded_roughness", "k2_weight")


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
        self.draws = Resampling(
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
            "rmse": self.draws.rmse(xi - self.design.xi),
            "quantile_rmse": self.draws.rmse(errors),
            "undefined": self.draws.mean(np.isnan(errors) * 1.0),
        }

    def score_interval(self, prefix: str, bounds: Sequence[Floats], truth: float) -> Scores:
        """Coverage, with an undefined interval as a miss, and the median of upper over lower end."""
        low, high = bounds
        ratios = np.where(low > 0, high / np.where(low > 0, low, 1), np.inf)
        return {
            f"{prefix}coverage": self.draws.mean(((low <= truth) & (truth <= high)) * 1.0),
            f"{prefix}ratio": self.draws.median(ratios),
        }

    def score_fit(self, answers: Answers) -> Scores:
        """The estimates and both intervals."""
        xi, *for_xi = answers.xi
        quantile, *for_quantile = answers.quantile
        return (
            self.score_estimates(xi, quantile)
            | self.score_interval("", for_xi, self.design.xi)
            | self.score_interval("quantile_", for_quantile, self._true_quantile)
        )

    @property
    def _true_quantile(self) -> float:
        return self.design.quantile(self.settings.level)


Method = Callable[[Contest], Scores]


def methods() -> dict[str, Method]:
    """The spliced fit, the paper's estimators and intervals, and their rivals."""
    entries: dict[str, Method] = {RECOMMENDED: _recommended}
    entries |= {name: partial(_paper_method, name=name) for name in ESTIMATORS}
    entries |= _baselines()
    entries |= {
        "K0, Pareto interval": _pareto_interval,
        "K0, published interval": _published_interval,
    }
    for name, fit in competitors.FITS.items():
        entries[name] = partial(_competitor, fit=fit, at_flattest=False)
        entries[f"{name} at the flattest k"] = partial(_competitor, fit=fit, at_flattest=True)
    return entries


def tunings(sensitivity: Mapping[str, list[Any]]) -> dict[str, Tuning]:
    """The default tuning, and then that with one constant changed at a time."""
    return {RECOMMENDED: Tuning()} | {
        f"{constant} = {value}": replace(Tuning(), **{constant: value})
        for constant, values in sensitivity.items()
        if constant not in RETIRED_CONSTANTS
        for value in values
    }


def variations(sensitivity: Mapping[str, list[Any]]) -> dict[str, Method]:
    """The spliced fit's xi under each of those tunings, after the baselines."""
    entries = {name: partial(_retuned, tuning=one) for name, one in tunings(sensitivity).items()}
    return _baselines() | entries


def _baselines() -> dict[str, Method]:
    return {name: partial(_baseline, name=name) for name in BASELINES}


def _baseline(contest: Contest, name: str) -> Scores:
    return contest.score_estimates(*baseline_answers(name, contest.batch, contest.settings.level))


def _recommended(contest: Contest) -> Scores:
    batch, settings = contest.batch, contest.settings
    samples = map(Ranked, batch.values, batch.closed)
    return contest.score_fit(default_answers(samples, settings.level, settings.confidence))


def _retuned(contest: Contest, tuning: Tuning) -> Scores:
    """The curve's xi and interval depend on the drift model alone, which takes a whole batch."""
    mean, deviation = DriftModel(plain_table(contest.batch), tuning).log_xi()
    xi = likeliest(mean, deviation)
    factor = np.exp(ndtri((1 + contest.settings.confidence) / 2) * deviation)
    return {"rmse": contest.draws.rmse(xi - contest.design.xi)} | contest.score_interval(
        "", (xi / factor, xi * factor), contest.design.xi
    )


def _paper_method(contest: Contest, name: str) -> Scores:
    xi = contest.estimate(name, contest.paper_k)
    return contest.score_estimates(xi, contest.quantile(xi, contest.paper_k))


def _pareto_interval(contest: Contest) -> Scores:
    batch, k, settings = contest.batch, contest.paper_k, contest.settings
    xi = contest.estimate("K0", k)
    quantile = contest.quantile(xi, k)
    for_xi = intervals.pareto_interval(batch, k, settings.confidence)
    for_quantile = intervals.quantile_interval(batch, k, settings.level, settings.confidence)
    return contest.score_fit(
        Answers(
            np.array([xi, *intervals.containing(for_xi, xi)]),
            np.array([quantile, *intervals.containing(for_quantile, quantile)]),
        )
    )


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
