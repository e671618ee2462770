"""Lark's grammar language."""
