"""From a claims file, as it was really saved, to a censored sample."""
