"""The program version, stored with every result."""

__version__ = "1.0.0"
