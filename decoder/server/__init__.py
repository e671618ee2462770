"""Serving a decoder: one core, the protocols in `wyoming/` and `websocket/`, and a home's names."""
