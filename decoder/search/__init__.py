"""Frame-synchronous beam search with word cells, phone cells and shared phone matches.

`records` defines the data and `frames` the algorithm; read them first. `twin` computes the same
answer slowly in plain Python.
"""
