"""From the trials to one design and its matrix."""
