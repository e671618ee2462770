"""Judges of the words that act beside the grammar: the protocol, and n-grams."""
