"""Compiled kernels, the disk cache and parallel execution."""
