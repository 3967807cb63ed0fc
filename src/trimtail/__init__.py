"""Tail index and extreme quantiles from right-censored, heavy-tailed data."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

# The names load on first use. So the command can answer Ctrl-C from its start, a stage loads only
# the code that it uses, and a fit does not wait for the reader's pandas.
if TYPE_CHECKING:
    from trimtail._exports import *  # noqa: F403
    from trimtail.claims.reader import read_claims as read_claims
else:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name == "read_claims":
            return import_module("trimtail.claims.reader").read_claims
        exports = import_module("trimtail._exports")
        globals().update({one: getattr(exports, one) for one in exports.__all__})
        globals().setdefault("__all__", sorted([*exports.__all__, "read_claims"]))
        if name not in globals():
            raise AttributeError(f"module 'trimtail' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
