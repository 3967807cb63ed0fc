"""What the paper says of its simulations, each statement turned into a ratio and a criterion."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from trimtail.core.arrays import Floats, at_rank
from trimtail.estimators.definitions import ESTIMATORS
from trimtail.simulation.designs import named_stream
from trimtail.simulation.montecarlo import Resampling, value_and_error
from trimtail.simulation.study import VIOLIN_KERNELS, Outcome

#: A design's statistics by name, each resampled.
Measures = Mapping[str, Floats]
#: Below this k an estimate is too often undefined for its RMSE to be compared.
SMALLEST_K = 5


def measure(outcome: Outcome) -> Measures:
    """The statistics that the statements are judged on."""
    settings, xi = outcome.settings, outcome.design.xi
    draws = Resampling(
        named_stream(settings.seed, f"{outcome.name} bootstrap"), settings.replications
    )
    measures = {}
    for target in ("xi", "quantile"):
        for name in ESTIMATORS:
            errors = outcome.errors(target, name)[:, SMALLEST_K - 1 :]
            measures[f"best {target} {name}"] = np.nanmin(draws.rmse(errors), axis=1)
    for kernel in VIOLIN_KERNELS:
        relative = outcome.errors("xi", kernel) / xi
        for choice, k in outcome.choices().items():
            measures[f"{choice} {kernel}"] = draws.rmse(at_rank(relative, k))
        by_rho = [
            draws.rmse(at_rank(relative, outcome.adaptive_k(r))) for r in settings.rho.values()
        ]
        measures[f"rho spread {kernel}"] = np.max(by_rho, axis=0) / np.min(by_rho, axis=0)
        adaptive = at_rank(relative, outcome.adaptive_k())
        measures[f"median {kernel}"] = 1 + draws.median(adaptive)
        measures[f"outliers {kernel}"] = draws.mean(
            np.where(np.isnan(adaptive), np.nan, adaptive > 1)
        )
    return measures


@dataclass(frozen=True)
class Statement:
    """A statement holds for a design if ``statistic(own, light)`` lies from ``low`` to ``high``.

    ``own`` are the design's measures, and ``light`` those of its family under light censoring.
    """

    text: str
    statistic_text: str
    statistic: Callable[[Measures, Measures], Floats]
    low: float = -np.inf
    high: float = np.inf
    applies: Callable[[str, Measures], bool] = lambda name, own: True


def statements(tolerance: float) -> Iterator[Statement]:
    """The statements. Words such as "comparable" mean within the factor ``tolerance``."""
    for target in ("xi", "quantile"):
        yield from _about_paths(target, tolerance)
    yield Statement(
        "K2 beats K0 at the adaptive k",
        "RMSE, K2 / K0",
        lambda own, _: own["adaptive K2"] / own["adaptive K0"],
        high=1,
    )
    for kernel in VIOLIN_KERNELS:
        yield from _about_violins(kernel, tolerance)


def _about_paths(target: str, tolerance: float) -> Iterator[Statement]:
    def against_worms(own: Measures, _: Measures) -> Floats:
        return own[f"best {target} K2"] / own[f"best {target} Worms"]

    def against_kernels(own: Measures, _: Measures) -> Floats:
        rivals = np.minimum(own[f"best {target} K0"], own[f"best {target} K1"])
        return own[f"best {target} K2"] / rivals

    yield Statement(
        f"K2 is comparable to Worms ({target})",
        "least RMSE, K2 / Worms",
        against_worms,
        low=1 / tolerance,
        high=tolerance,
        applies=lambda name, _: not name.startswith("loggamma"),
    )
    yield Statement(
        f"K2 beats Worms for log-gamma ({target})",
        "least RMSE, K2 / Worms",
        against_worms,
        high=1,
        applies=lambda name, _: name.startswith("loggamma"),
    )
    yield Statement(
        f"K2 is the best kernel ({target})", "least RMSE, K2 / next", against_kernels, high=1
    )


def _about_violins(kernel: str, tolerance: float) -> Iterator[Statement]:
    adaptive = f"adaptive {kernel}"
    yield Statement(
        f"The errors bundle near zero ({kernel})",
        "median estimate / truth",
        lambda own, _: own[f"median {kernel}"],
        low=1 / tolerance,
        high=tolerance,
    )
    yield Statement(
        f"The choice of rho matters little ({kernel})",
        "RMSE, worst / best rho",
        lambda own, _: own[f"rho spread {kernel}"],
        high=tolerance,
    )
    yield Statement(
        f"The adaptive k is close to the oracle ({kernel})",
        "RMSE / that of K0 at the printed k",
        lambda own, _: own[adaptive] / own["printed K0"],
        high=tolerance,
        applies=lambda _, own: "printed K0" in own,
    )
    yield Statement(
        f"Heavy censoring is worse than light ({kernel})",
        "relative RMSE, heavy / light",
        lambda own, light: own[adaptive] / light[adaptive],
        low=1,
        applies=lambda name, _: name.endswith("heavy"),
    )
    yield Statement(
        f"Outliers are more common at p ≤ 1/2 ({kernel})",
        "percentage above twice the truth, minus that under light censoring",
        lambda own, light: 100 * (own[f"outliers {kernel}"] - light[f"outliers {kernel}"]),
        low=0,
        applies=lambda name, _: not name.endswith("light"),
    )


def judge(measures: Mapping[str, Measures], tolerance: float) -> pd.DataFrame:
    """Each statement on each design that it concerns."""
    rows = []
    for statement in statements(tolerance):
        for name, own in measures.items():
            light = measures.get(f"{name.split('_')[0]}_light")
            if light is not None and statement.applies(name, own):
                value, error = value_and_error(statement.statistic(own, light))
                rows.append(
                    {
                        "statement": statement.text,
                        "statistic": statement.statistic_text,
                        "low": statement.low,
                        "high": statement.high,
                        "design": name,
                        "value": value,
                        "se": error,
                        "verdict": verdict(value, error, statement.low, statement.high),
                    }
                )
    return pd.DataFrame(rows)


def verdict(value: float, error: float, low: float, high: float) -> str:
    """Whether value ± 2 standard errors lies inside the range, outside it, or across its edge."""
    if low < value - 2 * error and value + 2 * error < high:
        return "holds"
    return "fails" if value + 2 * error < low or high < value - 2 * error else "unclear"
