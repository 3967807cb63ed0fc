"""What a user can say about a claims file. The command has an option for each field."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Literal

from trimtail.claims.dates import ORDERS
from trimtail.claims.table import simplified
from trimtail.core.errors import InputError

CHOICES = {"decimal": (".", ","), "empty_status": ("open", "closed", "skip"), "date_order": ORDERS}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keyword arguments of ``read_claims``."""

    value: str | None = None
    status: str | Literal[False] | None = None
    censored: Any = None
    closed: Any = None
    ultimate: str | None = None
    date: str | None = None
    decimal: str | None = None
    missing: Any = None
    empty_status: str | None = None
    date_order: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise InputError(f"{name} must be one of {allowed}, not {getattr(self, name)!r}.")

    def labels(self, name: str) -> list[str]:
        """The label or labels given for ``censored``, ``closed`` or ``missing``."""
        given = getattr(self, name)
        several = isinstance(given, Iterable) and not isinstance(given, str)
        return [simplified(label) for label in (given if several else [given]) if label is not None]

    def column_names(self) -> list[str]:
        """The columns that are named."""
        names = (self.value, self.status, self.ultimate, self.date)
        return [str(name) for name in names if name is not None and name is not False]


def in_python_spelling(message: str) -> str:
    """The reader's messages name the command's options; this names the keyword arguments."""
    options = "|".join(field.name.replace("_", "-") for field in fields(ReadOptions))

    def keyword(match: re.Match[str]) -> str:
        return match[1].replace("-", "_") + (f"={match[2]}" if match[2] else "=")

    message = message.replace("--no-status", "status=False")
    return re.sub(rf"--({options})(?![\w-])(?: ('[^']*'))?", keyword, message)
