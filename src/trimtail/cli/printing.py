"""The report as text or as JSON."""

import json
import math
from argparse import Namespace
from typing import Any

from trimtail.cli.analysis import Report
from trimtail.project.tables import format_number


def as_json(report: Report) -> str:
    """Strict JSON, in which an infinite or undefined number is null."""
    return json.dumps(_finite(report), indent=2, allow_nan=False)


def as_text(report: Report, left_out: str, options: Namespace) -> str:
    """The report for a terminal."""
    closed = round(report["closed_share"] * report["k"])
    interval = f"{report['confidence']:.0%} interval"
    columns = {"k": "k", "xi": "xi", "xi_interval": interval}
    columns |= {
        "quantile": f"{100 * report['level']:.10g}% quantile",
        "quantile_interval": interval,
    }
    lines = [
        f"File:       {report['file']}",
        f"Rows read:  {report['rows_read']:,}",
        f"Left out:   {left_out}",
        f"Used:       {report['n']:,}, of which {report['n_censored']:,} censored",
        *(f"Note:       {note}" for note in report["notes"]),
        f"Threshold:  {report['threshold']:,.10g}, at k = {report['k']} ({closed} closed)",
        "",
        *_table(report, columns),
        "",
        "* recommended. The intervals allow for bias, and are an extension of the paper.",
        f"The paper's interval for K0, which ignores bias: {_cell(report['published_interval'])}",
        f"Moment estimate of xi, which allows a light tail: {_cell(report['moment_xi'])}",
    ]
    if extra := _extra_columns(report, options):
        lines += ["", *_table(report, extra)]
    if report["warnings"]:
        lines += ["", *(f"Warning: {warning['message']}" for warning in report["warnings"])]
    return "\n".join(lines)


def _extra_columns(report: Report, options: Namespace) -> dict[str, str]:
    columns = {}
    if options.return_period is not None:
        columns["return_level"] = f"once in {options.return_period:g} years"
    if options.retention is not None:
        width = "unlimited" if options.limit in (None, math.inf) else f"{options.limit:,.10g}"
        columns["layer_loss"] = f"{width} xs {options.retention:,.10g}, per claim"
        if report["claims_per_year"] is not None:
            columns["layer_loss_per_year"] = "per year"
    return columns


def _table(report: Report, columns: dict[str, str]) -> list[str]:
    rows = [["estimator", *columns.values()]]
    for name, answers in report["estimates"].items():
        mark = " *" if name == report["recommended"] else ""
        rows.append([name + mark, *(_cell(answers[key]) for key in columns)])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]


def _cell(value: Any) -> str:
    if isinstance(value, tuple):
        return " to ".join(map(_cell, value))
    if math.isfinite(value):
        return format_number(value, digits=3 if abs(value) < 1 else 4)
    return "undefined" if math.isnan(value) else "infinite"


def _finite(item: Any) -> Any:
    if isinstance(item, dict):
        return {key: _finite(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_finite(value) for value in item]
    return None if isinstance(item, float) and not math.isfinite(item) else item
