"""The winner and its rivals on fresh noise."""
