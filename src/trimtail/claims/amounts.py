"""Amounts as people write them: decimal commas, thousands separators and currency signs."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from trimtail.claims.table import Column, quoted, simplified
from trimtail.core.arrays import Floats

_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥￥₹₩₽₺₪฿₦₱]|[Kk]r\.?|zł|Kč|Ft|lei|S?Fr\.?|Rs\.?|R(?= )|(?i:euros?|EUR|USD|GBP"
    r"|CHF|JPY|CNY|AUD|CAD|NZD|DKK|SEK|NOK|ISK|PLN|CZK|HUF|RON|BGN|TRY|RUB|UAH|ILS|AED|SAR|EGP|ZAR|NGN"
    r"|KES|INR|IDR|MYR|THB|KRW|TWD|SGD|HKD|PHP|BRL|MXN|ARS|CLP|COP))"
)
_SAME_CURRENCY = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}
_DECORATED = re.compile(
    rf"(?P<lead>[-−–+(]?)\s*(?P<before>{_CURRENCY})?\s*(?P<sign>[-−–+(]?)\s*"
    r"(?P<number>[0-9.,](?:[0-9.,'’\s]*[0-9.,])?(?:[eE][-+]?[0-9]+)?)"
    r"(?:(?<=[.,])[-–—]{1,2})?"  # "350,-" is a whole amount, not a negative one
    rf"\s*(?P<close>\)?)\s*(?P<after>{_CURRENCY})?\s*(?P<trail>[-−)]?)"
)
_SHAPE = str.maketrans("123456789", "999999999")
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class _Spelling:
    """How cells of one shape read: where the number stands, and the decimal marks it allows."""

    span: slice
    marks: frozenset[str]
    sign: float
    currency: str


def looks_like_amount(cell: Any) -> bool:
    """Whether the cell is a number under some decimal mark."""
    return (
        _spelling(cell.translate(_SHAPE)) is not None if isinstance(cell, str) else _is_number(cell)
    )


def read_amounts(
    column: Column, decimal: str | None, missing: Collection[str]
) -> tuple[Floats, list[str]]:
    """The column as numbers, NaN where it is empty or one of the ``missing`` texts, and notes."""
    cells = column.cells
    amounts = np.full(len(cells), np.nan)
    # A million cells have a few thousand shapes, such as "€ 9.909,00"; each is parsed once.
    shapes = [cell.translate(_SHAPE) if isinstance(cell, str) else None for cell in cells]
    for row in (row for row, shape in enumerate(shapes) if shape is None):
        if not _is_number(cells[row]):
            raise _not_an_amount(column, row)
        amounts[row] = cells[row]
    groups: list[tuple[_Spelling, Any]] = []
    for shape, rows in _rows_by_shape(shapes):
        spelling = _spelling(shape)
        if spelling is not None:
            groups.append((spelling, rows))
        elif shape.strip():
            _require_missing(column, rows, missing)
    _require_one_currency(column, groups)
    mark = _decimal_mark(column, groups, decimal)
    plain = str.maketrans({mark: "."} | dict.fromkeys(set(".,'’ \t\xa0\u202f\u2009") - {mark}))
    for spelling, rows in groups:
        numbers = [float(cells[row][spelling.span].translate(plain)) for row in rows.tolist()]
        amounts[rows] = spelling.sign * np.array(numbers)
    if np.isinf(amounts).any():
        raise column.error(np.isinf(amounts).argmax(), "the amount is infinite. Correct the cell.")
    for text in missing:  # a placeholder such as 999999999
        if re.fullmatch(r"-?\d+(\.\d+)?", text):
            amounts[amounts == float(text)] = np.nan
    return amounts, [] if decimal else _decimal_note(column, groups, mark)


def _decimal_note(column: Column, groups: list[tuple[_Spelling, Any]], mark: str) -> list[str]:
    """Name the cell that settled the mark, if it is a comma or if few cells speak for it."""
    deciding = [rows for spelling, rows in groups if len(spelling.marks) == 1]
    doubtful = [rows for spelling, rows in groups if _is_ambiguous(column, spelling, rows[0])]
    if mark == "." and sum(map(len, doubtful)) <= sum(map(len, deciding)):
        return []
    row = deciding[0][0]
    evidence = f"{quoted(column.cells[row])} in {column.place(row)}"
    return [f"Read {column.name!r} with a decimal {_MARK_NAMES[mark]}, because of {evidence}."]


def _is_ambiguous(column: Column, spelling: _Spelling, row: int) -> bool:
    return len(spelling.marks) > 1 and bool(re.search("[.,]", column.cells[row][spelling.span]))


def _rows_by_shape(shapes: list[str | None]) -> list[tuple[str, Any]]:
    """Each shape with its rows, in order of first appearance."""
    codes, distinct = pd.factorize(np.array(shapes, dtype=object))
    order = np.argsort(codes, kind="stable")
    starts = np.searchsorted(codes[order], np.arange(len(distinct) + 1))
    return [(shape, order[starts[i] : starts[i + 1]]) for i, shape in enumerate(distinct)]


@lru_cache(maxsize=4096)
def _spelling(shape: str) -> _Spelling | None:
    text = shape.strip()
    match = _DECORATED.fullmatch(text) if len(text) < 60 else None
    if match is None or (match["before"] and match["after"]):
        return None
    signs = match["lead"] + match["sign"] + match["close"] + match["trail"]
    marks = frozenset(mark for mark in _MARK_NAMES if _grammar(mark).fullmatch(match["number"]))
    if not marks or signs not in ("", "+", "-", "−", "–", "()"):
        return None
    indent = len(shape) - len(shape.lstrip())
    span = slice(indent + match.start("number"), indent + match.end("number"))
    currency = (match["before"] or match["after"] or "").upper()
    return _Spelling(
        span, marks, 1 if signs in ("", "+") else -1, _SAME_CURRENCY.get(currency, currency)
    )


@lru_cache(maxsize=2)
def _grammar(mark: str) -> re.Pattern[str]:
    """Numbers with this decimal mark, and thousands (or lakhs) grouped by one other sign."""
    point, other = re.escape(mark), "," if mark == "." else "."
    grouped = rf"9\d{{0,2}}(?P<by>[{other}'’ \xa0\u202f\u2009])(?:\d{{3}}(?P=by))*\d{{3}}"
    lakhs = r"|9\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    return re.compile(rf"(?:(?:\d+|{grouped}{lakhs})(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?")


def _decimal_mark(column: Column, groups: list[tuple[_Spelling, Any]], given: str | None) -> str:
    """The one mark that reads every cell. It must not matter which, if both do."""
    settled_by = {
        mark: next((rows[0] for spelling, rows in groups if spelling.marks == {mark}), None)
        for mark in _MARK_NAMES
    }
    found = sorted((row, mark) for mark, row in settled_by.items() if row is not None)
    mark = given or (found[0][1] if found else None)
    for row, needed in found:
        if needed != mark:
            reason = (
                f"--decimal '{given}' is set" if given else f"{column.place(found[0][0])} does not"
            )
            raise column.error(
                row,
                f"{quoted(column.cells[row])} needs a decimal {_MARK_NAMES[needed]}, but {reason}. "
                "Write the whole column in one way.",
            )
    if mark is not None:
        return mark
    for spelling, rows in groups:
        if _is_ambiguous(column, spelling, rows[0]):
            raise column.error(
                rows[0],
                f"{quoted(column.cells[rows[0]])} may have a decimal mark or a thousands separator, "
                "and no other cell settles it. Give the decimal mark: --decimal '.' or --decimal ','.",
            )
    return "."


def _require_one_currency(column: Column, groups: list[tuple[_Spelling, Any]]) -> None:
    marked = [(spelling.currency, rows[0]) for spelling, rows in groups if spelling.currency]
    for currency, row in marked:
        if currency != marked[0][0]:
            raise column.error(
                row,
                f"the amount is in {currency}, but {column.place(marked[0][1])} is in "
                f"{marked[0][0]}. Convert the column to one currency.",
            )


def _require_missing(column: Column, rows: Any, missing: Collection[str]) -> None:
    for row in rows:
        if simplified(column.cells[row]) not in missing:
            raise _not_an_amount(column, row)


def _not_an_amount(column: Column, row: int) -> ValueError:
    cell = quoted(column.cells[row])
    if cell.startswith("'="):
        return column.error(
            row, f"the formula {cell} has no stored value. Save the file again in Excel."
        )
    return column.error(
        row, f"{cell} is not an amount. Correct it, or leave such rows out with --missing {cell}."
    )


def _is_number(cell: Any) -> bool:
    return type(cell) is float or (isinstance(cell, Real | Decimal) and not isinstance(cell, bool))
