"""Recordings, from files or arrays, as mono samples at the rate that a model wants."""

from decoder.audio.reading import AudioSource, Samples, load_audio

__all__ = ["AudioSource", "Samples", "load_audio"]
