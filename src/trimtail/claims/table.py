"""Cells under a header, from a file or a DataFrame, before any of them is interpreted."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from trimtail.core.errors import InputError

#: A column of text, numbers or dates. An empty cell is "".
Cells = Sequence[Any]
#: Rows that are not empty, each with its line number.
NumberedRows = list[tuple[int, Cells]]


@dataclass(frozen=True)
class Column:
    """Cells with their name and their places in the source, for messages."""

    name: str
    cells: Cells
    places: Any
    place_word: str

    def take(self, rows: Any) -> "Column":
        """The cells at which ``rows`` is true."""
        if np.all(rows):
            return self
        kept = np.flatnonzero(rows)
        cells = [self.cells[row] for row in kept.tolist()]
        return Column(self.name, cells, self.places[kept], self.place_word)

    def place(self, row: Any) -> str:
        """Such as "line 12"."""
        return f"{self.place_word} {self.places[row]}"

    def error(self, row: Any, problem: str) -> InputError:
        """An error that names the column and the line."""
        return InputError(f"Column {self.name!r}, {self.place(row)}: {problem}")


@dataclass(frozen=True)
class Table:
    """The columns of a source, and what was assumed to find them."""

    columns: list[Column]
    notes: list[str] = field(default_factory=list)

    def column(self, name: Any, option: str) -> Column:
        """The column of this name, whatever its letter case and spacing."""
        exact = [column for column in self.columns if column.name == str(name)]
        found = exact or [c for c in self.columns if simplified(c.name) == simplified(name)]
        if not found:
            raise InputError(f"There is no column {name!r}. Set {option} to one of {self.names()}.")
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are named {name!r}. Rename all but one.")
        return found[0]

    def names(self) -> str:
        """The column names, for a message."""
        return listed([column.name for column in self.columns if column.name], most=30)


def table_from_frame(frame: pd.DataFrame) -> Table:
    """A DataFrame's cells, placed by its index."""
    columns = []
    # An index of text may hold the status, or a label such as "Total".
    has_labels = not pd.api.types.is_numeric_dtype(frame.index)
    for name, series in (frame.reset_index(allow_duplicates=True) if has_labels else frame).items():
        cells = series.astype(object).where(series.notna(), "").tolist()
        if series.dtype == object:
            cells = [cell if isinstance(cell, Hashable) else str(cell) for cell in cells]
        columns.append(Column(str(name), cells, frame.index, "index"))
    return Table(columns)


def simplified(cell: Any) -> str:
    """A name or label without what typing varies: case, spacing, hyphens and a trailing ".0"."""
    text = unicodedata.normalize("NFKC", str(cell)).casefold()
    text = re.sub(r"[\s_\u200b\ufeff]+|(?<=\w)-", " ", text).strip()
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def words(name: str) -> set[str]:
    """The words of a column name, such as claim and status for "ClaimStatus"."""
    return set(re.findall(r"[^\W\d]+", simplified(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


def is_blank(cell: Any) -> bool:
    """Whether a cell is empty or holds spaces alone."""
    return isinstance(cell, str) and not cell.strip()


def quoted(cell: Any) -> str:
    """A cell for a one-line message."""
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(cells: Sequence[Any], most: int = 6) -> str:
    """Some cells for a one-line message."""
    return ", ".join(map(quoted, cells[:most])) + (", ..." if len(cells) > most else "")
