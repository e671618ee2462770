"""The experiments of the five papers, repeated."""
