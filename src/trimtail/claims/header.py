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
        (_likeness(row, rows[index + 1 : index + 2], wanted), -index)
        for index, row in enumerate(rows[:SEARCHED_ROWS])
        if count_named(row, wanted) or not any(map(looks_like_amount, row))
    ]
    return -max(candidates)[1] if candidates else None


def count_named(row: Cells, wanted: Sequence[str]) -> int:
    """How many of the ``wanted`` names the row holds."""
    return len({simplified(name) for name in wanted} & {simplified(cell) for cell in row})


def _likeness(row: Cells, next_rows: Sequence[Cells], wanted: Sequence[str]) -> tuple[int, ...]:
    filled = [str(cell) for cell in row if not is_blank(cell)]
    heads_data = any(looks_like_amount(cell) for below in next_rows for cell in below)
    telling = AMOUNT_WORDS | {"status"}
    familiar = sum(len(words(cell)) <= 2 and bool(words(cell) & telling) for cell in filled)
    is_likely = familiar > 0 and (heads_data or len(filled) > 1)  # "Loss report" alone is a title
    return count_named(row, wanted), is_likely, len(filled), familiar, heads_data
