"""The package's error and warning."""

import sys
import warnings
from pathlib import Path

_PACKAGE = str(Path(__file__).parents[1])


class InputError(ValueError):
    """Input that the method cannot use. The message names the cause and the remedy."""


class DoubtfulResultWarning(UserWarning):
    """The result was computed as asked, but there is a reason to distrust it."""


def warn_doubtful(message: str) -> None:
    """Warn at the first line outside the package, which is the one that the user wrote."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DoubtfulResultWarning, stacklevel=level)
