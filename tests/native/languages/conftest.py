"""Each language's answers to all cases, and the CPU path on which it found them."""
