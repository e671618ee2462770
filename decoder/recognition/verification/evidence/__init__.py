"""The sources of evidence about a hypothesis. Each gives named features to the regions it knows.

A feature whose name ends in `_ratio` is the log likelihood of some alternative over that of the
hypothesis, perhaps scaled, so more of it always means more doubt.
"""
