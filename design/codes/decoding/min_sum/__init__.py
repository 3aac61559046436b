"""Min-sum decoding, in floats or in fixed point."""
