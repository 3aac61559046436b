"""Finite-length codes: lifting, encoding, decoding, simulation and files."""
