"""The nine figures of the paper's simulation study."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from trimtail.plots.curves import finish, plot_curves
from trimtail.plots.style import ESTIMATOR_STYLES, GUIDE, panels, styled

REGIMES = {
    "heavy": "heavy censoring, 2p < 1",
    "light": "light censoring, 2p > 1",
    "equal": "2p = 1",
}
FAMILIES = {"burr": "Burr", "frechet": "Fréchet", "loggamma": "Log-gamma"}
_MEASURES = {"bias": "absolute bias", "variance": "variance", "mse": "mean squared error"}
_HATCHES = {"K0": "", "K2": "////"}
#: The violins' axis is linear within this distance of zero, and logarithmic beyond.
_LINEAR_WIDTH = 0.25


@styled
def plot_error_grid(summary: pd.DataFrame, family: str, subject: str) -> Figure:
    """Bias, variance and MSE against k (columns) for the three kinds of censoring (rows)."""
    figure, axes = panels(3, 3, height=8.2, sharex=True)
    for row, (regime, description) in zip(axes, REGIMES.items(), strict=True):
        table = summary[summary.design == f"{family}_{regime}"].pivot(
            index="k", columns="estimator"
        )
        for ax, (measure, label) in zip(row, _MEASURES.items(), strict=True):
            curves = {name: table[measure][name].abs() for name in ESTIMATOR_STYLES}
            errors = {name: table[f"{measure}_se"][name] for name in ESTIMATOR_STYLES}
            plot_curves(
                table.index, curves, "k", label, errors=errors, log="y", legend=False, ax=ax
            )
            ax.tick_params(labelbottom=True)
            _cap_axis(ax, table[measure].abs())
        row[0].set_title(description, loc="left", fontweight="bold")
        row[2].set_title(_undefined_note(table["undefined"]["K0"]), loc="right", fontsize=8.5)
    handles = [*axes[0, 0].lines, Patch(color="#dddddd", label="± 2 Monte Carlo errors")]
    figure.legend(handles=handles, loc="outside lower center", ncols=5)
    figure.suptitle(f"{FAMILIES[family]} designs, simulated: {subject}")
    return figure


@styled
def plot_violins(errors: pd.DataFrame, choices: pd.DataFrame, family: str) -> Figure:
    """The errors of K0 and K2 at each choice of k, for the three kinds of censoring."""
    groups = {regime: choices[choices.design == f"{family}_{regime}"] for regime in REGIMES}
    widths = [len(group) + 1.5 for group in groups.values()]
    figure, axes = panels(1, 3, height=4.6, sharey=True, width_ratios=widths)
    for ax, (regime, group) in zip(axes, groups.items(), strict=True):
        for position, row in enumerate(group.itertuples()):
            column = errors[f"{row.design}/{row.choice}/{row.estimator}"]
            _violin(ax, position, column.dropna(), row.estimator)
        labels = [
            f"adaptive\n(median {row.k:g})"
            if row.choice == "adaptive"
            else f"{row.choice}\nk = {row.k:g}"
            for row in group.iloc[::2].itertuples()
        ]
        ax.set_xticks(np.arange(0.5, len(group), 2), labels, fontsize=8.5)
        ax.axhline(0, **GUIDE)
        title = (
            f"{REGIMES[regime].replace(' censoring', '')}\nK0 undefined: {group.undefined.sum()}"
        )
        finish(ax, "choice of k", "", title=title, legend=False)
    low, high = axes[0].get_ylim()
    ticks = np.array([-0.5, -0.2, 0, 0.2, 0.5, 1, 2, 5, 10, 20, 50])
    axes[0].set_yticks(np.arcsinh(ticks / _LINEAR_WIDTH), [f"{tick:g}" for tick in ticks])
    axes[0].set(ylim=(low, high), ylabel="estimate − ξ (asinh scale)")
    handles = [
        Patch(facecolor=ESTIMATOR_STYLES[name]["color"], alpha=0.55, hatch=hatch, label=name)
        for name, hatch in _HATCHES.items()
    ]
    quartiles = Line2D(
        [], [], color="black", linewidth=3, marker="o", mfc="white", label="median, quartiles"
    )
    figure.legend(handles=[*handles, quartiles], loc="outside lower center", ncols=3)
    figure.suptitle(f"{FAMILIES[family]} designs, simulated: {len(errors):,} samples each")
    return figure


def _violin(ax: Axes, position: int, errors: pd.Series, estimator: str) -> None:
    scaled = np.arcsinh(errors.to_numpy() / _LINEAR_WIDTH)
    parts: dict = ax.violinplot([scaled], [position], widths=0.9, showextrema=False)
    colour = ESTIMATOR_STYLES[estimator]["color"]
    parts["bodies"][0].set(facecolor=colour, edgecolor="black", alpha=0.55, linewidth=0.5)
    parts["bodies"][0].set_hatch(_HATCHES[estimator])
    lower, median, upper = np.quantile(scaled, [0.25, 0.5, 0.75])
    ax.vlines(position, lower, upper, color="black", linewidth=3)
    ax.plot(position, median, "o", color="black", mfc="white", markersize=5)


def _cap_axis(ax: Axes, curves: pd.DataFrame) -> None:
    """Keep the region of good estimates readable when a curve spans dozens of decades."""
    good = curves.quantile(0.25)
    top = min(curves.max().max(), max(1e5 * good.min(), 100 * good.max()))
    ax.set_ylim(curves.min().min() / 1.5, top * 1.5)


def _undefined_note(counts: pd.Series) -> str:
    shown = [f"{counts[k]} at k = {k}" for k in (5, 10, 20) if k in counts.index]
    return f"samples with K0 undefined: {', '.join(shown)}"
