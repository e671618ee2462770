"""Work on a grammar without audio: checking it, parsing text, and drawing sentences."""
