"""``python -m trimtail``, the same as the ``trimtail`` command."""

import sys

from trimtail.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
