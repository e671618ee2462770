"""Fitting a model or its features to the noise and the channel of one recording."""
