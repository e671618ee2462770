"""Learning speakers from recordings of known sentences."""
