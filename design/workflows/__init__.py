"""What users do. Only this package joins the database to the mathematics."""
