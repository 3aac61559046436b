"""LDPC code design over prime fields."""
