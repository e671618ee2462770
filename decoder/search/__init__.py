"""Frame-synchronous beam search with word cells, phone cells and shared phone matches.

`twin` computes the answer slowly in plain Python, and is the place to begin. `records` then defines
the data and `frames` the algorithm. The section on cells in docs/design.md explains the terms.
"""
