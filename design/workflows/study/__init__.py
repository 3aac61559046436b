"""A study: its settings and plan, then the search, the certification and the validation."""
