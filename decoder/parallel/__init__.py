"""Spreading work over processes and machines. Nothing here knows about speech."""
