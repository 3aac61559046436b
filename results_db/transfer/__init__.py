"""Dumps, and merging one store into another."""
