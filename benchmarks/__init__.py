"""Measurements on recorded speech. Run each as `python -m benchmarks.NAME`."""
