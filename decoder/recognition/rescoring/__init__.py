"""Ranking the candidates of the search again, with a model that hears sentences as text."""
