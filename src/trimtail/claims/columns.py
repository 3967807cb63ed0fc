"""The columns that a user left unnamed, where only one reading is possible."""

from itertools import filterfalse, islice, pairwise
from typing import Any

from trimtail.claims import vocabulary as known
from trimtail.claims.amounts import looks_like_amount
from trimtail.claims.table import Column, Table, is_blank, listed, simplified, words
from trimtail.core.errors import InputError

_INSPECTED_CELLS = 2000


def infer_value(table: Table, taken: list[Column]) -> Column:
    """The only numeric column that is no identifier, date or flag."""
    candidates = [column for column in _free(table, taken) if _holds_amounts(column)]
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        names = listed([column.name for column in candidates])
        raise InputError(f"Several columns may hold the amounts: {names}. Choose one with --value.")
    raise InputError(f"Found no column of amounts among {table.names()}. Name it with --value.")


def infer_status(table: Table, taken: list[Column]) -> Column | None:
    """The only column that calls itself a status or holds one; None if none could be."""
    labels = [(column, _labels(column)) for column in _free(table, taken)]
    likely = [
        column
        for column, found in labels
        if found & (known.OPEN_LABELS | known.CLOSED_LABELS)
        or (words(column.name) & known.STATUS_WORDS and len(found) <= 10)
    ]
    if len(likely) == 1:
        return likely[0]
    possible = likely or [column for column, found in labels if _may_be_status(column, found)]
    if possible:
        raise InputError(
            f"Cannot tell whether {listed([column.name for column in possible])} marks the open "
            "claims. Name the column with --status, or give --no-status if every claim is closed."
        )
    return None


def _free(table: Table, taken: list[Column]) -> list[Column]:
    return [column for column in table.columns if not any(column is other for other in taken)]


def _labels(column: Column) -> set[str]:
    """The column's labels; or, if its first cells already have too many for a status, just those."""
    distinct = set(column.cells[:_INSPECTED_CELLS])
    if len(distinct) < 100:
        distinct = set(column.cells)
    return {simplified(cell) for cell in distinct} - {""}


def _holds_amounts(column: Column) -> bool:
    name = words(column.name)
    if not column.name or (name & known.NOT_AMOUNT_WORDS and not name & known.AMOUNT_WORDS):
        return False
    filled = list(islice(filterfalse(is_blank, column.cells), _INSPECTED_CELLS))
    numeric = sum(map(looks_like_amount, filled)) > len(filled) / 2
    return numeric and not _labels(column) <= {"0", "1", "2"} and not _counts_up(filled)


def _counts_up(cells: list[Any]) -> bool:
    """Whether these are claim numbers, such as 1001, 1002, 1003."""
    texts = [simplified(cell) for cell in cells]
    return all(map(str.isdecimal, texts)) and all(int(b) - int(a) == 1 for a, b in pairwise(texts))


def _may_be_status(column: Column, labels: set[str]) -> bool:
    name = words(column.name)
    if name & {"year", "month", "date"}:
        return False
    kinds = len(labels) + (len(labels) == 1 and any(map(is_blank, column.cells)))  # x or nothing
    return 2 <= kinds <= (10 if name & known.POSSIBLE_STATUS_WORDS else 3) and kinds < len(
        column.cells
    )
