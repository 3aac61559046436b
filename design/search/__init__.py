"""Local search over base matrices, scored by EXIT thresholds."""
