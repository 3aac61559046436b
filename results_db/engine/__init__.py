"""Connections, locks and migrations, alike for SQLite and PostgreSQL."""
