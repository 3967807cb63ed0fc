"""The spliced fit against a known truth: real claims that we censor, and samples that grow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trimtail.core.arrays import Floats
from trimtail.core.sample import Ranked, rank
from trimtail.inference.spliced.tuning import Tuning
from trimtail.simulation.answers import default_answers
from trimtail.simulation.baselines import (
    BASELINE,
    BASELINES,
    LOW_CUTOFF_BASELINE,
    ROOT_BASELINE,
    baseline_answers,
)
from trimtail.simulation.designs import Design, named_stream
from trimtail.simulation.montecarlo import Resampling, mean_and_error, rmse_and_error
from trimtail.simulation.scoreboard import Scores

#: What can have been paid is another claim times this. At 1 about half stay open, at 10 few do.
CENSORING = {"heavy": 1.0, "light": 10.0}
GROWTH_COLUMNS = {"paper": BASELINE, "low_cutoff": LOW_CUTOFF_BASELINE, "root": ROOT_BASELINE}


def _growth_designs() -> dict[str, dict[str, Any]]:
    return {"slow Burr": {"claims": ["burr", 1, 1, 2], "censoring": ["burr", 1, 1, 1.5]}}


@dataclass(frozen=True)
class BacktestSettings:
    """The ``backtest`` section of ``params.yaml``. The defaults are a quick version of it."""

    seed: int = 11
    replications: int = 50
    level: float = 0.995
    sizes: list[int] = field(default_factory=lambda: [500])
    sensitivity_replications: int = 10
    growth: dict[int, int] = field(default_factory=lambda: {1000: 50, 10000: 20})
    growth_designs: dict[str, dict[str, Any]] = field(default_factory=_growth_designs)


def censored_draws(
    claims: Floats, factor: float, n: int, replications: int, rng: np.random.Generator
) -> Ranked:
    """Samples from the claims, each censored independently of its size."""
    costs, payable = rng.choice(claims, (2, replications, n))
    # The jitter keeps a claim from being censored at exactly its own cost.
    payable = factor * payable * rng.lognormal(0, 0.1, payable.shape)
    return Ranked(*rank(np.minimum(costs, payable), costs > payable))


def score_claims(
    name: str,
    claims: Floats,
    factor: float,
    n: int,
    settings: BacktestSettings,
    tunings: Mapping[str, Tuning],
) -> dict[str, Scores]:
    """The error in the log of a quantile of all the claims, for each baseline and each tuning."""
    rng = named_stream(settings.seed, name)
    batch = censored_draws(claims, factor, n, settings.replications, rng)
    draws, truth = Resampling(rng, settings.replications), np.quantile(claims, settings.level)

    def accuracy(quantile: Floats) -> Scores:
        errors = np.log(quantile / truth)
        return {"rmse": draws.rmse(errors), "median": np.exp(draws.median(errors))}

    scores = {one: accuracy(baseline_answers(one, batch, settings.level)[1]) for one in BASELINES}
    for label, tuning in tunings.items():
        samples = map(Ranked, batch.values, batch.closed)
        quantile, low, high = default_answers(samples, settings.level, tuning=tuning).quantile
        scores[label] = accuracy(quantile) | {
            "coverage": draws.mean(((low <= truth) & (truth <= high)) * 1.0),
            "ratio": draws.median(high / low),
        }
    return scores


def score_growth(name: str, design: Design, replications: int, seed: int) -> dict[str, Any]:
    """The relative RMSE of xi for the spliced fit and each baseline, and the former's coverage."""
    batch = design.draw_batch(named_stream(seed, f"{name} {design.n}"), replications)
    xi, low, high = default_answers(map(Ranked, batch.values, batch.closed), 0.5).xi
    results = {
        "default": rmse_and_error(xi / design.xi - 1),
        "coverage": mean_and_error(((low <= design.xi) & (design.xi <= high)) * 1.0),
    }
    for column, baseline in GROWTH_COLUMNS.items():
        estimates = baseline_answers(baseline, batch, 0.5)[0]
        results[column] = rmse_and_error(estimates / design.xi - 1)
    row: dict[str, Any] = {"law": name, "n": design.n}
    for key, (value, error) in results.items():
        row |= {key: float(value), f"{key}_se": float(error)}
    return row
