"""What users see of a study."""
