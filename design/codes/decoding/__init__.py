"""Running a matrix: the sum-product decoder, and Monte-Carlo counts of its errors."""
