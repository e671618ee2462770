"""A second opinion on doubtful utterances, from a model that hears sentences as text."""
