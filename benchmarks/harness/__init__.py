"""What the benchmarks share: corpora, tasks, peers and ways to time them."""
