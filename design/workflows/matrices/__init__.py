"""Parity-check matrices: lifting, simulating, exporting and inspecting them."""
