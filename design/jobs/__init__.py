"""The service's queue of long work, and the processes that do it."""
