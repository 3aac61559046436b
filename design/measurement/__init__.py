"""Error rates of one matrix: measuring them, keeping their sums, and reading a curve."""
