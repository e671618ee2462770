"""Gaussian mixtures of any model family, and the kernels that score them."""

from pathlib import Path

CALIBRATION = Path(__file__).with_name("calibration.json")  # of every model made of them
