"""Finding the sentences of a grammar inside other speech."""
