"""Files as tables: the size limit, the encoding, the delimiter and title lines."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from trimtail.claims.amounts import looks_like_amount
from trimtail.claims.header import SEARCHED_ROWS, count_named, find_header
from trimtail.claims.table import Cells, Column, NumberedRows, Table, is_blank
from trimtail.claims.workbooks import workbook_rows
from trimtail.core.errors import InputError

#: About ten million ordinary rows. A workbook may unpack to four times as much.
SIZE_LIMIT = 500 * 10**6

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
#: In order of preference, since a file with semicolons or tabs often has decimal commas.
_DELIMITERS = "\t;|,"
#: Splits no line, for files with one column.
_NO_DELIMITER = "\x1f"
_SPLIT_AMOUNT = re.compile(r"(^|\0)\D{0,4}\d{1,3}\0\d{3}(\.\d+)?(\0|$)")


def table_from_file(path: Path, wanted: Sequence[str], sheet: str | None) -> Table:
    """The table in a CSV, TSV or Excel file. ``wanted`` column names help to find its header."""
    content = _read_bytes(path)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        rows, notes = workbook_rows(content, wanted, sheet, 4 * SIZE_LIMIT)
        return _table(rows, wanted, "row", notes)
    if sheet is not None:
        raise InputError(f"{path.name} is a text file and has no sheets. Leave --sheet out.")
    text, notes = _decode(content)
    delimiter = _delimiter(text, wanted)
    rows = list(_text_rows(text, delimiter))
    if (
        delimiter == "\t"
        and len(rows) > 1
        and {len(row) for _, row in rows[1:]} == {len(rows[0][1]) + 1}
    ):
        rows[0] = (rows[0][0], ("", *rows[0][1]))  # R gives its column of row names no header
    if delimiter == ",":
        _require_whole_amounts(rows)
    return _table(rows, wanted, "line", notes)


def _read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if size <= SIZE_LIMIT:
            with path.open("rb") as file:
                content = file.read(SIZE_LIMIT + 1)  # a pipe reports no size
            size = len(content)
    except OSError as error:
        raise InputError(f"Cannot read {str(path)!r}: {error.strerror}. Check the path.") from error
    if size > SIZE_LIMIT:
        raise InputError(
            f"{path.name} is larger than the size limit of {SIZE_LIMIT // 10**6} MB. "
            "Export the amount and status columns alone."
        )
    return content


def _decode(content: bytes) -> tuple[str, list[str]]:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 4:  # UTF-16 without a mark
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for candidate in [encoding] if encoding else ["utf-8-sig", "cp1252"]:
        try:
            text = content.decode(candidate).rstrip("\x1a\0")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text, ["Read as Windows-1252, since it is not UTF-8."] * (candidate == "cp1252")
    raise InputError(
        "The file is not text in UTF-8, UTF-16 or Windows-1252, nor a workbook. Save it as CSV or xlsx."
    )


def _text_rows(text: str, delimiter: str) -> Iterator[tuple[int, Cells]]:
    """The rows that are not empty, each with the line on which it starts."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line:
                _require_closed_quotes(row, line, delimiter)
            if "".join(row).strip():
                yield line, tuple(row)
            line = reader.line_num + 1
    except csv.Error as error:
        raise _open_quote(line) from error


def _require_closed_quotes(row: Cells, line: int, delimiter: str) -> None:
    """A cell may span lines, but one that swallows whole rows comes from a stray quote."""
    for cell in row:
        lines = [text.split(delimiter) for text in cell.split("\n")[1:]]
        widths = [len(cells) for cells in lines if any(map(looks_like_amount, cells))]
        if len(row) in widths or sum(width >= len(row) for width in widths) > 1:
            raise _open_quote(line)


def _require_whole_amounts(rows: NumberedRows) -> None:
    """An unquoted thousands comma shows in ragged rows, or in cells such as 094.61."""
    numeric = [(line, row) for line, row in rows[:1000] if any(map(looks_like_amount, row))]
    widest = max((len(row) for _, row in numeric), default=0)
    wide = [(line, row) for line, row in numeric if len(row) == widest]
    texts = ["\0".join(row) for _, row in wide]  # not by commas: one inside quotes splits nothing
    is_odd = len(numeric) - len(wide) > 1 or any(
        re.search(r"\x000\d\d\.\d", text) for text in texts
    )
    if is_odd and all(_SPLIT_AMOUNT.search(text) for text in texts):
        raise InputError(
            f"At line {wide[0][0]} a thousands separator seems to split an amount into two cells. "
            "Put quotes around the amounts, or save with semicolons or as xlsx."
        )


def _open_quote(line: int) -> InputError:
    return InputError(f"At line {line} a quotation mark opens and swallows later rows. Remove it.")


def _delimiter(text: str, wanted: Sequence[str]) -> str:
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)  # Excel's hint
    if declared:
        return declared[1]
    scores = {}
    for delimiter in _DELIMITERS + _NO_DELIMITER:
        lines = (line for line in io.StringIO(text[:200_000], newline=None) if line.strip())
        split = (next(csv.reader([line[:20_000]], delimiter=delimiter)) for line in lines)
        rows = list(islice((row for row in split if "".join(row).strip()), 4 * SEARCHED_ROWS))
        header = find_header(rows, wanted)
        if header is not None and (len(rows[header]) > 1 or delimiter == _NO_DELIMITER):
            split_rows = sum(len(row) >= max(2, len(rows[header])) for row in rows[header:])
            scores[delimiter] = (count_named(rows[header], wanted), split_rows)
    return max(scores, key=lambda delimiter: scores[delimiter], default=",")


def _table(
    numbered: NumberedRows, wanted: Sequence[str], place_word: str, notes: list[str]
) -> Table:
    if not numbered:
        raise InputError("The file is empty. It needs a header, and one row for each claim.")
    header = find_header([row for _, row in numbered[:SEARCHED_ROWS]], wanted)
    if header is None:
        raise InputError(
            f"Found no header in the first {SEARCHED_ROWS} rows. Put the column names above the "
            "claims, and name the amounts with --value."
        )
    (header_line, names), body = numbered[header], numbered[header + 1 :]
    if not body:
        raise InputError(f"There are no rows below the header in {place_word} {header_line}.")
    if header:
        notes = [
            *notes,
            f"Took {place_word} {header_line} as the header, and skipped what is above it.",
        ]
    _require_even_rows(body, len(names))
    places = np.array([line for line, _ in body])
    columns = [
        Column(
            str(name).strip(),
            [row[i] if i < len(row) else "" for _, row in body],
            places,
            place_word,
        )
        for i, name in enumerate(names)
    ]
    return Table(columns, notes)


def _require_even_rows(body: NumberedRows, width: int) -> None:
    """Extra cells mean that an unquoted delimiter has shifted the columns."""
    usual = max(width, Counter(len(row) for _, row in body).most_common(1)[0][0])
    for line, row in body:
        if len(row) > width and (len(row) > usual or not all(map(is_blank, row[width:]))):
            raise InputError(
                f"At line {line} there are {len(row)} cells, but the header has {width}. Put quotes "
                "around cells that hold the delimiter, or save with semicolons or as xlsx."
            )
