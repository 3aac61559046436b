"""The program version, stored with every result."""

__version__ = "1.2.0"
