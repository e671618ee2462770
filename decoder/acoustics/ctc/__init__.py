"""CTC models: units are letters, so words are spelt and need no dictionary."""
