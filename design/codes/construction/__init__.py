"""Making a matrix from a protograph, and its encoder."""
