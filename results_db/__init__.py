"""The store of designs, studies, matrices and simulation counts."""
