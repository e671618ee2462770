"""Recordings and streams as mono samples, where the speech is in them, and lists of them."""
