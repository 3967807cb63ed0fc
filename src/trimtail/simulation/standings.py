"""The scoreboard's tables: by design, and summed up over designs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from trimtail.core.arrays import Floats
from trimtail.simulation.montecarlo import value_and_error
from trimtail.simulation.scoreboard import BASELINE, Scores

#: Scores by design, then by method.
Results = Mapping[str, Mapping[str, Scores]]


def by_design(results: Results) -> pd.DataFrame:
    """A row for each design and method. "relative" errors are over those of K2 at the paper's k."""
    return pd.DataFrame(
        {"design": design, "method": method} | _with_errors(_with_relative(scores, own[BASELINE]))
        for design, own in results.items()
        for method, scores in own.items()
    )


def overall(results: Results) -> pd.DataFrame:
    """A row for each method: geometric means over the designs, and the worst design."""
    rows = []
    for method in next(iter(results.values())):
        scores = [_with_relative(own[method], own[BASELINE]) for own in results.values()]
        summary = {}
        for name in scores[0]:
            values = np.array([one[name] for one in scores])
            if name.endswith(("relative", "ratio")):
                summary[name] = np.exp(np.log(values).mean(axis=0))
            if name.endswith(("relative", "undefined")):
                summary[f"worst_{name}"] = values[values[:, 0].argmax()]
            if name.endswith("coverage"):
                summary[f"worst_{name}"] = values[values[:, 0].argmin()]
        rows.append({"method": method} | _with_errors(summary))
    return pd.DataFrame(rows)


def _with_relative(scores: Scores, baseline: Scores) -> Scores:
    names = [name for name in scores if name.endswith("rmse")]
    return scores | {
        name.replace("rmse", "relative"): scores[name] / baseline[name] for name in names
    }


def _with_errors(scores: Mapping[str, Floats]) -> dict[str, float]:
    columns = {}
    for name, resampled in scores.items():
        with np.errstate(invalid="ignore"):  # a ratio is infinite if an interval reaches zero
            columns[name], columns[f"{name}_se"] = value_and_error(resampled)
    return columns
