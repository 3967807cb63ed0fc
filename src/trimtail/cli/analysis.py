"""The answers for one file, as plain data that prints as text or as JSON."""

import math
import warnings
from argparse import Namespace
from dataclasses import asdict
from typing import Any

import numpy as np

from trimtail.claims.reader import Claims
from trimtail.core.arrays import Numbers
from trimtail.core.errors import DoubtfulResultWarning, InputError
from trimtail.core.sample import CensoredSample
from trimtail.estimators.definitions import ESTIMATORS
from trimtail.estimators.moment import censored_moment
from trimtail.inference.fit import fit_tail
from trimtail.inference.recommended import RECOMMENDED
from trimtail.inference.tail_fit import TailFit

CONFIDENCE = 0.95
Report = dict[str, Any]


def fit_all(sample: CensoredSample, k: int | None) -> tuple[dict[str, TailFit], list[str]]:
    """The paper's four fits, then ours; and notes if one of the two cannot be had as usual."""
    with warnings.catch_warnings(action="ignore", category=DoubtfulResultWarning):
        try:
            ours, notes = {RECOMMENDED: fit_tail(sample)}, []
        except InputError as error:
            if k is None:
                raise
            ours, notes = {}, [f"There is no recommended estimate, so K2 takes its place. {error}"]
        try:
            k = fit_tail(sample, "K2", k).k
        except InputError:
            if k is not None:
                raise
            k = ours[RECOMMENDED].k
            notes.append(
                f"The paper's rule leaves only ties or open claims, so k is raised to {k}."
            )
        return {name: fit_tail(sample, name, k) for name in ESTIMATORS} | ours, notes


def preferred(fits: dict[str, TailFit]) -> TailFit:
    """The fit that is marked as recommended."""
    return fits.get(RECOMMENDED, fits["K2"])


def analyse(
    claims: Claims, fits: dict[str, TailFit], notes: list[str], options: Namespace
) -> Report:
    """Everything that the command prints."""
    sample, paper = claims.sample, fits["K0"]
    rate, rate_notes = _claims_per_year(claims, options)
    with warnings.catch_warnings(
        record=True, action="always", category=DoubtfulResultWarning
    ) as caught:
        estimates = {name: _answers(fit, options, rate) for name, fit in fits.items()}
    below = {str(w.message).split(" lies ")[0]: str(w.message) for w in reversed(caught or [])}
    return {
        "file": options.file,
        "rows_read": claims.rows_read,
        "rows_left_out": sum(claims.left_out.values()),
        "left_out": claims.left_out,
        "n": len(sample),
        "n_censored": sample.n_censored,
        "notes": claims.notes + notes + rate_notes,
        "k": paper.k,
        "threshold": paper.threshold,
        "closed_share": float(sample.closed_share(paper.k)),
        "level": options.level,
        "confidence": CONFIDENCE,
        "claims_per_year": rate,
        "recommended": preferred(fits).estimator,
        "estimates": estimates,
        "published_interval": paper.confidence_interval(CONFIDENCE, "published"),
        "moment_xi": float(censored_moment(sample, paper.k)),
        "warnings": _doubts(fits)
        + [{"code": "below_threshold", "message": m} for m in below.values()],
    }


def _answers(fit: TailFit, options: Namespace, rate: float | None) -> Report:
    answers: Report = {
        "k": fit.k,
        "threshold": fit.threshold,
        "xi": fit.xi,
        "xi_interval": fit.confidence_interval(CONFIDENCE),
        "quantile": fit.quantile(options.level),
        "quantile_interval": fit.quantile_interval(options.level, CONFIDENCE),
    }
    if options.return_period is not None and rate is not None:
        answers["return_level"] = fit.return_level(options.return_period, rate)
    if options.retention is not None:
        loss = fit.layer_loss(
            options.retention, math.inf if options.limit is None else options.limit
        )
        answers["layer_loss"], answers["layer_loss_is_infinite"] = loss, math.isinf(loss)
        if rate is not None:
            answers["layer_loss_per_year"] = rate * loss
    return answers


def _claims_per_year(claims: Claims, options: Namespace) -> tuple[float | None, list[str]]:
    if options.claims_per_year is not None:
        if not 0 < options.claims_per_year < math.inf:
            raise InputError(
                f"--claims-per-year must be positive, not {options.claims_per_year:g}."
            )
        return options.claims_per_year, []
    dates = np.array([] if claims.dates is None else claims.dates[~np.isnat(claims.dates)])
    if dates.size and dates.max() > dates.min():
        first, last = dates.min(), dates.max()
        _require_no_stray_date(dates)
        if np.all(
            dates == dates.astype("datetime64[Y]")
        ):  # years alone: the last one counts in full
            last = (last.astype("datetime64[Y]") + 1).astype("datetime64[D]") - 1
        rate = len(claims.sample) / (float((last - first).astype(int) + 1) / 365.25)
        return rate, [f"Took {rate:,.1f} claims a year, from the period {first} to {last}."]
    if options.return_period is not None:
        raise InputError(
            "--return-period needs --claims-per-year, or a --date column that spans time."
        )
    return None, []


def _require_no_stray_date(dates: Numbers) -> None:
    """One placeholder such as 1900-01-01 would stretch the period, and shrink the rate."""
    days = np.unique(dates)
    gaps = np.diff(days).astype(int)
    if gaps.max() > max(gaps.sum() / 2, 10 * 365):
        stray = days[0] if gaps.argmax() < gaps.size / 2 else days[-1]
        raise InputError(
            f"The date {stray} lies far from the others, and would distort the claims per year. "
            "Take it as empty with --missing, spelt as in the file, or give --claims-per-year."
        )


def _doubts(fits: dict[str, TailFit]) -> list[Report]:
    """Each kind of doubt once. The fits at the printed k come first, so its counts are the ones shown."""
    found: dict[str, Report] = {}
    for fit in (fits["K2"], *fits.values()):
        for doubt in fit.doubts:
            own = doubt.code == "infinite_mean" or fit.k != fits["K2"].k
            message = f"{fit.estimator}: {doubt.message}" if own else doubt.message
            found.setdefault(doubt.code, asdict(doubt) | {"message": message})
    return list(found.values())
