"""Acoustic models: one small interface, and the model families behind it."""

from decoder.acoustics.loading import load_model

__all__ = ["load_model"]
