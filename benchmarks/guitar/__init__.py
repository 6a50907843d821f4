"""What the guitar benchmarks share: the data, and the fitting of the weights."""
