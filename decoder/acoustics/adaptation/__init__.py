"""Adapting a model to its speakers, and the file that keeps what was learned."""
