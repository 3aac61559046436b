"""Judging a matrix without decoding: its cycles, its light words, and the bounds at its length."""
