"""What the decoder knows of each human language. `registry.language_named` finds its record."""
