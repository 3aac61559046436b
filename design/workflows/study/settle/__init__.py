"""From what a user gives to all that a study will do."""
