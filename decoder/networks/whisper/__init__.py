"""Whisper. Its encoder serves the phone models, and its decoder serves rescoring."""
