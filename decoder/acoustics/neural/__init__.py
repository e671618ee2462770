"""Phone models made of a small head of our own on a frozen Whisper encoder."""
