"""Sequence models, which score sentences as text for `recognition.second_opinion`."""
