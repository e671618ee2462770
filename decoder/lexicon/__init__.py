"""How a model says the words of a grammar: by a dictionary, by rule, or by a guess."""
