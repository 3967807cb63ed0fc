"""Figures for our extensions: the bands of one sample, and scores by design."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from trimtail.core.arrays import Floats
from trimtail.inference.bands import Bands
from trimtail.plots.curves import finish, plot_curves
from trimtail.plots.style import OTHER_STYLES, panels, styled


@styled
def plot_bands(bands: Bands, depths: Floats, mean: Floats, deviation: Floats, xi: float) -> Axes:
    """Band slopes with two standard errors, under the posterior of the log-slope at ``depths``."""
    ax = panels()[1]
    slopes, spread = np.exp(bands.log_slope), np.exp(2 * np.sqrt(bands.variance))
    bars = [slopes - slopes / spread, slopes * spread - slopes]
    shown = bands.variance < 10
    ax.errorbar(
        bands.depth[shown],
        slopes[shown],
        np.array(bars)[:, shown],
        fmt="o",
        color="#222222",
        markersize=4,
        linewidth=1,
        label="bands",
    )
    curve = np.exp(mean)
    return plot_curves(
        depths,
        {"drift model": curve},
        "depth: −log Kaplan–Meier survival",
        "local slope",
        errors={"drift model": curve * deviation},
        levels={"true ξ": xi},
        log="y",
        ax=ax,
    )


@styled
def plot_scores(
    table: pd.DataFrame,
    column: str,
    labels: Mapping[str, str],
    xlabel: str,
    target: Mapping[str, float],
    *,
    ax: Axes,
) -> Axes:
    """One column of the scoreboard, design by design, for the methods that ``labels`` names."""
    designs = list(table.design.unique())
    offsets = np.linspace(-0.22, 0.22, len(labels))
    for (method, label), offset, marker, style in zip(
        labels.items(), offsets, "os^D", OTHER_STYLES, strict=False
    ):
        rows = table[table.method == method]
        ax.errorbar(
            rows[column],
            np.arange(len(rows)) + offset,
            xerr=2 * rows[f"{column}_se"],
            fmt=marker,
            color=style["color"],
            mfc=style["color"] if marker == "o" else "white",
            markersize=4.5,
            linewidth=1,
            label=label,
        )
    ax.set_yticks(range(len(designs)), designs)
    ax.set_ylim(len(designs) - 0.5, -0.5)
    finish(ax, xlabel, "design", marks=target, legend=False)
    ax.label_outer()
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return ax
