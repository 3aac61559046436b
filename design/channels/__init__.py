"""Additive noise channels over Z_p."""
