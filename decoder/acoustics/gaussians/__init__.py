"""Gaussian mixtures of any model family, and the kernels that score them."""
