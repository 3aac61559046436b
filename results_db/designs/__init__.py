"""Writing and querying designs."""
