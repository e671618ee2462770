"""Recognisers that match enrolled words against a whole recording, without the cells."""
