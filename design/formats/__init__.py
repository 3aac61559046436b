"""Matrix and protograph files. `reading` tells any format by its content, and `writing` has each by its name."""
