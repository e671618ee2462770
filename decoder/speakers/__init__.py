"""Learning a speaker from recordings of known sentences."""
