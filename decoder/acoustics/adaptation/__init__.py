"""Adapting a mixture model to a speaker, and the file that keeps what was learned."""
