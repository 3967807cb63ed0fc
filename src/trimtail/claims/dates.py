"""Dates in their ordinary spellings, with one order of day and month for the whole column."""

import datetime
import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from dateutil import parser

from trimtail.claims.table import Column, quoted, simplified

_TIME = r"(?:[ t,]+\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:([-/. ]?)(\d\d?)(?:\2(\d\d?))?)?{_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{{4}}|\d\d){_TIME}")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)[-/.](\d{4})")
_SPREADSHEET_DAY = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
ORDERS = ("dmy", "mdy")


def read_dates(
    column: Column, order: str | None, missing: Collection[str]
) -> tuple[Any, list[str]]:
    """The column as ``datetime64[D]``, NaT where it is empty, and notes."""
    codes, cells = pd.factorize(np.array(column.cells, dtype=object))
    first_rows = np.unique(codes, return_index=True)[1]
    empty = np.array([simplified(cell) in {"", *missing} for cell in cells])
    readings = {
        name: np.array([_date(cell, name) for cell in cells], dtype="datetime64[D]")
        for name in ([order] if order else ORDERS)
    }
    failures = {name: np.isnat(dates) & ~empty for name, dates in readings.items()}
    fitting = [name for name, failed in failures.items() if not failed.any()]
    if not fitting:
        at = min(failures.values(), key=np.sum).argmax()
        raise column.error(
            first_rows[at],
            f"{quoted(cells[at])} is not a date, or not in the order of the others. Correct it, "
            f"or take it as empty with --missing {quoted(cells[at])}.",
        )
    differs = (readings[fitting[0]] != readings[fitting[-1]]) & ~empty
    if differs.any():
        raise column.error(
            first_rows[differs.argmax()],
            f"{quoted(cells[differs.argmax()])} may start with the day or the month, and no other "
            "cell settles it. Give --date-order 'dmy' or --date-order 'mdy'.",
        )
    notes = [f"Read {column.name!r} in the order {fitting[0]}."] * (len(fitting) < len(readings))
    notes += [f"{empty[codes].sum()} claims have no date."] * bool(empty.any())
    return readings[fitting[0]][codes], notes


def _date(cell: Any, order: str) -> datetime.date | None:
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    text = re.sub(r"^(\d+)\.0$", r"\1", " ".join(str(cell).lower().split()))
    try:
        if _SPREADSHEET_DAY.fullmatch(text):
            return _SPREADSHEET_EPOCH + datetime.timedelta(days=int(text[:5]))
        if match := _YEAR_FIRST.fullmatch(text):
            return datetime.date(int(match[1]), int(match[3] or 1), int(match[4] or 1))
        if match := _MONTH_AND_YEAR.fullmatch(text):
            return datetime.date(int(match[2]), int(match[1]), 1)
        if match := _YEAR_LAST.fullmatch(text):
            day, month = (match[1], match[2]) if order == "dmy" else (match[2], match[1])
            year = "%Y" if len(match[3]) == 4 else "%y"
            return datetime.datetime.strptime(f"{day} {month} {match[3]}", f"%d %m {year}").date()
        if re.search("[a-z]{3}", text):  # a month's name settles the order
            parsed = parser.parse(
                text, default=datetime.datetime(1, 1, 1), dayfirst=True, ignoretz=True
            )
            return parsed.date() if parsed.year > 1 else None
    except (ValueError, OverflowError):
        pass
    return None
