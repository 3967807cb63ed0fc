"""The sample, and the checks and errors that guard it."""
