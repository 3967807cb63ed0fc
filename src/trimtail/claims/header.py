"""Finding the header among the first rows of a file."""

from collections.abc import Sequence

from trimtail.claims.amounts import looks_like_amount
from trimtail.claims.table import Cells, is_blank, simplified, words
from trimtail.claims.vocabulary import AMOUNT_WORDS

#: The header must be among this many rows that are not empty.
SEARCHED_ROWS = 50


def find_header(rows: Sequence[Cells], wanted: Sequence[str]) -> int | None:
    """The row that holds most of the ``wanted`` names, or else looks most like column names."""
    candidates = [
        (_likeness(row, wanted), -index)
        for index, row in enumerate(rows[:SEARCHED_ROWS])
        if count_named(row, wanted) or not any(map(looks_like_amount, row))
    ]
    return -max(candidates)[1] if candidates else None


def count_named(row: Cells, wanted: Sequence[str]) -> int:
    """How many of the ``wanted`` names the row holds."""
    return len({simplified(name) for name in wanted} & {simplified(cell) for cell in row})


def _likeness(row: Cells, wanted: Sequence[str]) -> tuple[int, int, int]:
    filled = [str(cell) for cell in row if not is_blank(cell)]
    telling = AMOUNT_WORDS | {"status"}
    familiar = sum(len(words(cell)) <= 2 and bool(words(cell) & telling) for cell in filled)
    return count_named(row, wanted), len(filled), familiar
