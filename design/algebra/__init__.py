"""Arithmetic in Z_p, which thresholds and codes share."""
