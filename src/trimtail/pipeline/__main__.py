"""Run one stage. Each is a module of this package with a ``run`` function."""

import sys
from importlib import import_module

from trimtail.core.errors import InputError

if __name__ == "__main__":
    try:
        import_module(f"trimtail.pipeline.{sys.argv[1]}").run(*sys.argv[2:])
    except InputError as error:
        sys.exit(f"error: {error}")
