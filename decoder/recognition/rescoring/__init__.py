"""Sequence models, which score sentences as text for `recognition.rescoring_score`."""
