"""The ``trimtail`` command."""
