"""The one reader behind ``read_claims``, the command and the case study."""

import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from trimtail.claims.amounts import looks_like_amount, read_amounts
from trimtail.claims.columns import infer_status, infer_value
from trimtail.claims.dates import read_dates
from trimtail.claims.files import table_from_file
from trimtail.claims.options import ReadOptions, in_python_spelling
from trimtail.claims.status import read_status
from trimtail.claims.table import Column, Table, table_from_frame
from trimtail.claims.totals import find_totals, labelled_rows
from trimtail.core.arrays import Bools, Floats
from trimtail.core.errors import InputError, warn_doubtful
from trimtail.core.sample import FEWEST_VALUES, CensoredSample

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


@dataclass(frozen=True, eq=False)
class Claims:
    """The rows that were kept, in the order of the file, and an account of the rest."""

    sample: CensoredSample
    name: str
    amounts: Floats
    censored: Bools
    ultimates: Floats | None
    dates: Any
    rows_read: int
    left_out: dict[str, int]
    notes: list[str]

    def left_out_text(self) -> str:
        """Such as "3 (2 zero, 1 empty)"."""
        reasons = ", ".join(
            f"{count:,} {reason}" for reason, count in self.left_out.items() if count
        )
        return f"{sum(self.left_out.values()):,}" + (f" ({reasons})" if reasons else "")


def read_claims(source: Source, **options: Any) -> CensoredSample:
    """Read a CSV, TSV or Excel file, or a DataFrame, into a sample.

    ``value`` and ``status`` name the columns, and ``censored`` the status (or statuses) of an open
    claim; ``status=False`` says that every claim is closed. Each may be left out where only one
    reading is possible. Whatever is ambiguous raises an error that names the option to settle it:
    ``closed``, ``decimal``, ``missing``, ``empty_status``, ``date_order`` or ``sheet``.

    Rows that were left out and readings that were assumed come as a ``DoubtfulResultWarning``.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"paid": [120, 45, 900], "status": ["closed", "closed", "open"]})
    >>> read_claims(table, value="paid", status="status", censored="open")
    CensoredSample(3 values, 1 censored)
    """
    known = [field.name for field in fields(ReadOptions)]
    for name in options.keys() - known:
        raise TypeError(f"read_claims has no argument {name!r}. It takes {', '.join(known)}.")
    try:
        claims = load_claims(source, ReadOptions(**options))
    except InputError as error:
        raise InputError(in_python_spelling(str(error))) from None
    report = [f"Of {claims.rows_read:,} rows, left out {claims.left_out_text()}."]
    report = report * any(claims.left_out.values()) + claims.notes
    if report:
        warn_doubtful(" ".join(report))
    return claims.sample


def load_claims(source: Source, options: ReadOptions) -> Claims:
    """Read the claims, and keep the account of what was left out and assumed."""
    table = _table(source, options)
    notes = list(table.notes)
    value, status = _main_columns(table, options, notes)
    amounts, is_total = _amounts(table, value, status, options, notes)
    reasons = {"zero": amounts == 0, "negative": amounts < 0, "empty": np.isnan(amounts)}
    left_out = {reason: int(np.sum(rows & ~is_total)) for reason, rows in reasons.items()}
    left_out["totals"] = int(is_total.sum())

    kept = (amounts > 0) & ~is_total
    censored, has_status = np.zeros(kept.sum(), dtype=bool), np.ones(kept.sum(), dtype=bool)
    if status is not None and kept.any():
        censored, has_status, assumed = read_status(status.take(kept), options)
        notes += assumed
    left_out["without status"] = int(np.sum(~has_status))
    kept[kept] = has_status
    if kept.sum() < FEWEST_VALUES:
        raise InputError(
            f"Too few claims: column {value.name!r} has {kept.sum()} usable, positive amounts in "
            f"{kept.size} rows. Check --value."
        )

    ultimates = dates = None
    missing = options.labels("missing")
    if options.ultimate is not None:
        column = table.column(options.ultimate, "--ultimate").take(kept)
        ultimates, assumed = read_amounts(column, options.decimal, missing)
        notes += assumed
    if options.date is not None:
        dates, assumed = read_dates(
            table.column(options.date, "--date").take(kept), options.date_order, missing
        )
        notes += assumed
    amounts, censored = amounts[kept], censored[has_status]
    sample = CensoredSample(amounts, censored=censored)
    return Claims(
        sample, value.name, amounts, censored, ultimates, dates, kept.size, left_out, notes
    )


def _table(source: Source, options: ReadOptions) -> Table:
    if isinstance(source, pd.DataFrame):
        if source.empty:
            raise InputError("The DataFrame is empty. It needs one row for each claim.")
        return table_from_frame(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected a path or a DataFrame, not a {type(source).__name__}.")
    return table_from_file(Path(source).expanduser(), options.column_names(), options.sheet)


def _main_columns(
    table: Table, options: ReadOptions, notes: list[str]
) -> tuple[Column, Column | None]:
    named = {
        role: table.column(name, f"--{role}")
        for role in ("value", "status", "ultimate", "date")
        if (name := getattr(options, role)) is not None and name is not False
    }
    if "value" not in named:
        named["value"] = infer_value(table, list(named.values()))
        notes.append(f"Took the column {named['value'].name!r} as the amounts.")
    status = named.get("status")
    if options.status is None:
        status = infer_status(table, list(named.values()))
        found = f"Took the column {status.name!r} as the status." if status else None
        notes.append(found or "Found no status column, so took every claim as closed.")
    if status is None and (options.labels("censored") or options.labels("closed")):
        raise InputError(
            f"A status is given, but no column for it. Set --status to one of {table.names()}, "
            "or leave --censored and --closed out."
        )
    if status is named["value"]:
        raise InputError(
            "The amounts and the status are the same column. Check --value and --status."
        )
    return named["value"], status


def _amounts(
    table: Table, value: Column, status: Column | None, options: ReadOptions, notes: list[str]
) -> tuple[Floats, Bools]:
    """The amount in every row, and which rows are totals."""
    labels = labelled_rows(table)
    readable = np.ones(len(value.cells), dtype=bool)
    for row, label in labels.items():  # the label itself, or a formula, may stand in this column
        cell = value.cells[row]
        readable[row] = looks_like_amount(cell) or not (cell == label or str(cell).startswith("="))
    amounts = np.full(readable.size, np.nan)
    missing = options.labels("missing")
    amounts[readable], assumed = read_amounts(value.take(readable), options.decimal, missing)
    is_total = find_totals(amounts, labels, value, status)
    notes += assumed
    if is_total.any():
        rows = np.flatnonzero(is_total)
        places = ", ".join(value.place(row) for row in rows[:5]) + (
            ", ..." if rows.size > 5 else ""
        )
        notes.append(f"Took {places} as a total, not a claim.")
    return amounts, is_total
