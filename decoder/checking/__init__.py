"""Work on a grammar without audio: checking it, and parsing text."""
