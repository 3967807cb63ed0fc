"""Every k at once, in near-linear time. ``docs/algorithms.md`` derives the methods and their error."""
