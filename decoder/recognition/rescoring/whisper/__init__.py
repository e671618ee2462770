"""Whisper on ONNX Runtime. Importing any module but `loading` needs the rescore extra."""
