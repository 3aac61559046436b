"""Estimating a threshold quickly, by a recursion on measured EXIT tables."""
