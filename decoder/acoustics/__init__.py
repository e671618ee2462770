"""Acoustic models: one small interface, and the model families behind it."""
