"""Fitting the probability that a sentence is right."""
