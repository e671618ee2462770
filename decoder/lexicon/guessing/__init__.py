"""Guessing how a word is said, by a joint-sequence model learned from a dictionary.

Each letter of the dictionary is aligned with the phones it stands for. An n-gram over these pairs
of letter and sound then scores the ways to read a new word, and a beam search finds the best.
"""
