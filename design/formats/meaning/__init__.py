"""Working out which code a table of numbers stands for."""
