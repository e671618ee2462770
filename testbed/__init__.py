"""The corpora and the cases made from them, which both the training and the benchmarks use."""
