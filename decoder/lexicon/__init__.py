"""Pronunciations: dictionaries, and the lookup of a grammar's words in them."""
