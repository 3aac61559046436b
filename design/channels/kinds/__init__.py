"""One file for each channel, which `registry` lists.

Every command reads these declarations, so a channel imports NumPy and its mathematics only when it computes.
"""
