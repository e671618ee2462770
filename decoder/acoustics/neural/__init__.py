"""Phone models made of a small head of our own on a frozen Whisper encoder."""

HEAD_FILE = "head.onnx"  # marks a folder as a neural model
