"""Pronunciations in the phones that all languages share, from the rules of eSpeak NG."""
