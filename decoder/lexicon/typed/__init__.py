"""Reading a typed text as a sentence of a grammar."""
