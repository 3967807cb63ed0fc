"""The entry point: read, fit, draw and print."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from trimtail.claims.options import ReadOptions
from trimtail.claims.reader import load_claims
from trimtail.cli.analysis import analyse, fit_all, preferred
from trimtail.cli.arguments import build_parser
from trimtail.cli.printing import as_json, as_text
from trimtail.core.errors import InputError
from trimtail.core.validation import as_level

_PLOT_FORMATS = (".png", ".pdf", ".svg")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. A user's mistake gives one line on standard error, and status 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a header the terminal cannot show
    try:
        print(_fit(build_parser().parse_args(arguments)), flush=True)
    except InputError as error:
        print("trimtail: error:", *str(error).splitlines(), file=sys.stderr)
        return 2
    except BrokenPipeError:  # as under `| head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _fit(options: Namespace) -> str:
    _check(options)
    reading = {field.name: getattr(options, field.name, None) for field in fields(ReadOptions)}
    claims = load_claims(options.file, ReadOptions(**reading))
    fits, notes = fit_all(claims.sample, options.k)
    report = analyse(claims, fits, notes, options)
    if options.plot is not None:
        from trimtail.cli.picture import write_picture  # Matplotlib takes a while to load

        title = Path(options.file).name
        write_picture(
            Path(options.plot), preferred(fits), report["k"], options.level, claims.name, title
        )
    return as_json(report) if options.json else as_text(report, claims.left_out_text(), options)


def _check(options: Namespace) -> None:
    """Refuse what can be refused before a large file is read."""
    as_level(options.level)
    if options.limit is not None and options.retention is None:
        raise InputError("--limit is the width of a layer, and needs --retention.")
    if options.plot is not None and Path(options.plot).suffix.lower() not in _PLOT_FORMATS:
        raise InputError(f"--plot must end in {', '.join(_PLOT_FORMATS)}, not {options.plot!r}.")
