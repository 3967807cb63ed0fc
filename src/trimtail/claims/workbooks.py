"""The rows of an Excel workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence

from python_calamine import CalamineError, CalamineWorkbook

from trimtail.claims.amounts import looks_like_amount
from trimtail.claims.header import SEARCHED_ROWS, count_named, find_header
from trimtail.claims.table import NumberedRows, is_blank, listed, simplified
from trimtail.core.errors import InputError

_UNCOMPUTED = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


def workbook_rows(
    content: bytes, wanted: Sequence[str], sheet: str | None, limit: int
) -> tuple[NumberedRows, list[str]]:
    """The filled rows of the one sheet that can hold the claims, and notes."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_with_faults_shown(content, limit)))
        names = [n for n in book.sheet_names if sheet is None or simplified(n) == simplified(sheet)]
        sheets = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"Cannot open the workbook ({error}). Save it again as xlsx or CSV."
        ) from error
    if not names:
        raise InputError(
            f"There is no sheet {sheet!r}. Set --sheet to one of {listed(book.sheet_names)}."
        )
    filled: dict[str, NumberedRows] = {
        name: [(line, row) for line, row in enumerate(rows, 1) if not all(map(is_blank, row))]
        for name, rows in sheets.items()
    }
    fitting = [name for name, rows in filled.items() if _may_hold_claims(rows, wanted)]
    if len(fitting) > 1:
        raise InputError(
            f"Several sheets may hold the claims: {listed(fitting)}. Choose with --sheet."
        )
    chosen = fitting[0] if fitting else max(filled, key=lambda name: len(filled[name]))
    return filled[chosen], [f"Read the sheet {chosen!r}."] * (len(names) > 1)


def _with_faults_shown(content: bytes, limit: int) -> bytes:
    """Turn error cells and formulas with no stored value into text, or they would read as empty."""
    if not content.startswith(b"PK"):
        return content
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(item.file_size for item in archive.infolist()) > limit:
        raise InputError(
            f"The workbook unpacks to more than the size limit of {limit // 10**6} MB. "
            "Export the amount and status columns as CSV."
        )
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            if name.startswith("xl/worksheets/"):
                part = part.replace(b' t="e"', b' t="str"')
                if b"</f>" in part:
                    part = _UNCOMPUTED.sub(rb'<c \1 t="str"><v>=\2</v></c>', part)
            copy.writestr(name, part)
    return mended.getvalue()


def _may_hold_claims(numbered: NumberedRows, wanted: Sequence[str]) -> bool:
    rows = [row for _, row in numbered[: 2 * SEARCHED_ROWS]]
    header = find_header(rows, wanted)
    if header is None or count_named(rows[header], wanted) < len(wanted):
        return False
    return sum(any(map(looks_like_amount, row)) for row in rows[header + 1 :]) >= 3
