"""Setting codes beside each other by their error rates."""
