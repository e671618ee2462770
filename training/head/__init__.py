"""Training a phone head on a frozen Whisper encoder. Only `network` and `fitting` need torch."""
