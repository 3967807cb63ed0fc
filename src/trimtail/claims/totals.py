"""Rows that add up other rows, which would otherwise become the largest claims."""

import re

import numpy as np

from trimtail.claims.table import Column, Table, is_blank, quoted
from trimtail.core.arrays import Bools, Floats

_WORD = r"(?:(?:grand|sub)[ -]?)?(?:totals?|totaal|totale|totaux|sum|summe|somme|gesamt(?:summe)?)"
_BARE_LABEL = re.compile(rf"\W*{_WORD}\W*", re.IGNORECASE)
_LABEL = re.compile(rf"\W*{_WORD}\b(?! (?:loss|theft|damage|disab)).*|.* total\W*", re.IGNORECASE)
#: With fewer claims, one may well equal the sum of the others by chance.
_FEWEST_SUMMED = 5


def labelled_rows(table: Table) -> dict[int, str]:
    """The rows with a cell such as "Total" or "Subtotal 2004", and that cell."""
    found: dict[int, str] = {}
    for column in table.columns:
        texts = [cell for cell in column.cells if isinstance(cell, str)]
        joined = " ".join(texts).lower()
        if any(part in joined for part in ("tota", "sum", "somme", "gesamt")):
            labels = {text for text in set(texts) if _LABEL.fullmatch(text)}
            found |= {row: cell for row, cell in enumerate(column.cells) if cell in labels}
    return found


def find_totals(
    amounts: Floats, labels: dict[int, str], value: Column, status: Column | None
) -> Bools:
    """Rows that are totals by their label, their arithmetic, or both."""

    def lacks_status(row: int) -> bool:
        return status is not None and (
            is_blank(status.cells[row]) or status.cells[row] == labels.get(row)
        )

    is_total = np.zeros(amounts.size, dtype=bool)
    claims = np.nan_to_num(amounts)
    claims[list(labels)] = 0
    running, largest, unit = np.append(0, np.cumsum(claims)), claims.max(), _resolution(claims)
    block_start = 0
    for row, label in sorted(labels.items()):
        sums = (running[row] - running[block_start], running[-1])
        adds_up = any(_agrees(amounts[row], total, unit * amounts.size**0.5) for total in sums)
        is_largest = amounts[row] > largest and running[-1] > 0
        if (
            np.isnan(amounts[row])
            or lacks_status(row)
            or (is_largest and _BARE_LABEL.fullmatch(label))
        ):
            is_total[row] = True
        elif adds_up:
            is_total[row] = (
                row - block_start > 1 or bool(_BARE_LABEL.fullmatch(label)) or is_largest
            )
        elif is_largest and len(labels) < _FEWEST_SUMMED:
            raise value.error(
                row,
                f"the largest amount is labelled {quoted(label)}, but is not the sum of the others. "
                "Delete the row if it is a total, or reword the label if it is a claim.",
            )
        block_start = row + 1 if is_total[row] else block_start
    rest = np.where(is_total, 0, np.nan_to_num(amounts))
    top = int(rest.argmax())
    # Amounts shown rounded add up only roughly; a row with a status must add up exactly.
    slack = unit * (amounts.size**0.5 if status is None or lacks_status(top) else 0.5)
    sums = (rest.sum() - rest[top], rest[rest > 0].sum() - rest[top])
    if np.count_nonzero(rest) > _FEWEST_SUMMED and any(_agrees(rest[top], s, slack) for s in sums):
        is_total[top] = True
    return is_total


def _agrees(amount: float, total: float, slack: float) -> bool:
    return bool(abs(amount - total) <= min(slack, 1e-3 * abs(total)) + 1e-9 * abs(total))


def _resolution(amounts: Floats) -> float:
    """The unit to which the amounts are rounded, or zero."""
    for decimals in range(4):
        if np.array_equal(amounts, amounts.round(decimals)):
            return 10.0**-decimals
    return 0.0
