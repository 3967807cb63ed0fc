"""Rows that sum up other rows, which would otherwise become the largest claims."""

import re
from collections import defaultdict

import numpy as np

from trimtail.claims.table import Column, Table, is_blank, quoted
from trimtail.core.arrays import Bools, Floats, Numbers

_TOTAL = (
    r"(?:(?:grand|sub|sous)[ -]?)?"
    r"(?:totals?|totaal|totale|totaux|sum|somme|(?:zwischen|gesamt)?summe|gesamt|(?:gesamt)?ergebnis)"
)
_STATISTIC = r"average|mean|median|max(?:imum)?|min(?:imum)?|count"
_BARE_TOTAL = re.compile(rf"\W*{_TOTAL}\W*", re.IGNORECASE)
_BARE_STATISTIC = re.compile(rf"\W*(?:{_STATISTIC})\W*", re.IGNORECASE)
_LABEL = re.compile(
    rf"\W*{_TOTAL}\b(?! (?:loss|theft|damage|disab)).*|.* {_TOTAL}\W*|{_BARE_STATISTIC.pattern}",
    re.IGNORECASE,
)
#: Every label holds one of these, and looking for them is much quicker than the pattern.
_HINTS = (
    "tota",
    "sum",
    "somme",
    "gesamt",
    "ergebnis",
    "average",
    "mean",
    "median",
    "max",
    "min",
    "count",
)
#: With fewer claims, one may well equal the sum of the others by chance.
_FEWEST_SUMMED = 5
#: A subtotal is compared with the blocks up to this many labelled rows away, for nested groups.
_NESTING = 50


def labelled_rows(table: Table) -> dict[int, str]:
    """The rows with a cell such as "Total", "Subtotal 2004" or "Average", and that cell."""
    found: dict[int, str] = {}
    for column in table.columns:
        texts = [cell for cell in column.cells if isinstance(cell, str)]
        joined = " ".join(texts).lower()
        if any(hint in joined for hint in _HINTS):
            labels = {text for text in set(texts) if _LABEL.fullmatch(text)}
            found |= {row: cell for row, cell in enumerate(column.cells) if cell in labels}
    return found


def find_totals(
    amounts: Floats, labels: dict[int, str], value: Column, status: Column | None
) -> Bools:
    """Rows that are totals by their label and their arithmetic, or by their arithmetic alone."""
    is_total = _by_label(amounts, labels, value, status)
    is_total[~is_total] = _by_blocks(np.nan_to_num(amounts[~is_total]))
    rest = np.where(is_total, 0, np.nan_to_num(amounts))
    top = int(rest.argmax())
    # Amounts shown rounded add up only roughly; a row with a status must add up exactly.
    is_exact = status is not None and not is_blank(status.cells[top])
    slack = _resolution(rest) * (0.5 if is_exact else rest.size**0.5)
    sums = np.array([rest.sum() - rest[top], rest[rest > 0].sum() - rest[top], rest[:top].sum()])
    enough = np.array([np.count_nonzero(rest) - 1] * 2 + [top]) >= _FEWEST_SUMMED
    enough[2] &= top >= rest.size - _FEWEST_SUMMED  # other footer rows may follow a total
    is_total[top] |= np.any(enough & _agrees(rest[top], sums, slack))
    for row in sorted(labels):  # such as "Average" under a total
        is_total[row] |= (
            row > 0 and is_total[row - 1] and bool(_BARE_STATISTIC.fullmatch(labels[row]))
        )
    return is_total


def _by_label(
    amounts: Floats, labels: dict[int, str], value: Column, status: Column | None
) -> Bools:
    is_total = np.zeros(amounts.size, dtype=bool)
    rows_by_label = defaultdict(list)
    for row, label in sorted(labels.items()):
        rows_by_label[label].append(row)
    proven = _proven(amounts, labels, status)
    largest = np.nanmax(np.delete(amounts, list(labels)), initial=0)
    for label, rows in rows_by_label.items():
        if len(rows) > 1:  # a repeated label may be a category, as in "Partial" and "Total"
            is_total[rows] = proven[rows] & (proven[rows].mean() > 0.5)
        elif proven[rows[0]]:
            is_total[rows] = True
        elif amounts[rows[0]] > largest > 0 and not _BARE_STATISTIC.fullmatch(label):
            if status is not None or not _BARE_TOTAL.fullmatch(label):
                raise value.error(
                    rows[0],
                    f"the largest amount is labelled {quoted(label)}, but is not the sum of others. "
                    "Delete the row if it is a total, or reword the label if it is a claim.",
                )
            is_total[rows] = True
    return is_total


def _proven(amounts: Floats, labels: dict[int, str], status: Column | None) -> Bools:
    """Labelled rows that have no amount, have no status, or hold what their label says."""
    proven, rows = np.zeros(amounts.size, dtype=bool), sorted(labels)
    claims = np.delete(amounts, rows)
    claims = claims[~np.isnan(claims)]
    if not rows or not claims.size:
        return proven
    terms = np.nan_to_num(amounts)
    terms[rows] = 0
    running = np.concatenate([[0], np.cumsum(terms)[rows], [terms.sum()]])
    statistics = np.array(
        [claims.mean(), np.median(claims), claims.max(), claims.min(), claims.size]
    )
    unit = _resolution(claims)
    for at, row in enumerate(rows, start=1):
        if _BARE_STATISTIC.fullmatch(labels[row]):
            agrees = _agrees(amounts[row], statistics, 1)
        else:
            ends = np.append(running[max(at - _NESTING, 0) : at + _NESTING], running[[0, -1]])
            sums = np.append(np.abs(ends - running[at]), running[-1])
            agrees = _agrees(amounts[row], sums[sums != 0], unit * amounts.size**0.5)
        lacks_status = status is not None and (
            is_blank(status.cells[row]) or status.cells[row] == labels[row]
        )
        proven[row] = agrees.any() or lacks_status or np.isnan(amounts[row])
    return proven


def _by_blocks(amounts: Floats) -> Bools:
    """Unlabelled subtotals: rows that each sum the block above, in a chain through the whole file."""
    is_total, start = np.zeros(amounts.size, dtype=bool), 0
    above = np.cumsum(amounts) - amounts
    while start + 2 < amounts.size:
        later = amounts[start + 2 :]
        found = (later > 0) & _agrees(later, above[start + 2 :] - above[start], 0)
        if not found.any():
            break
        start += int(found.argmax()) + 3
        is_total[start - 1] = True
    return is_total & (is_total.sum() > 1 and start + 2 >= amounts.size)


def _agrees(amount: Numbers, totals: Floats, slack: float) -> Bools:
    return np.abs(amount - totals) <= np.minimum(slack, 1e-3 * np.abs(totals)) + 1e-9 * np.abs(
        totals
    )


def _resolution(amounts: Floats) -> float:
    """The unit to which the amounts are rounded, or zero."""
    for decimals in range(4):
        if np.array_equal(amounts, amounts.round(decimals)):
            return 10.0**-decimals
    return 0.0
