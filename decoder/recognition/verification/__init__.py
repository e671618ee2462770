"""Whether the best path is what was said: its confidence and its status."""
