"""Pronunciations as they are written down, in phones or in kana. No model is needed here."""
