"""Protographs, their families, and the ways to search them."""
