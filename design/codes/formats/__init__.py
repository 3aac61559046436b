"""Matrix and protograph files."""
