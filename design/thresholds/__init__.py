"""Asymptotic analysis: EXIT, density evolution and stability."""
