"""Japanese, whose kana spell out their sounds."""
