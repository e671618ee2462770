"""Audio without end: where each utterance begins, and when it is over."""
