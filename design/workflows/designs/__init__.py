"""Stored designs: adding, querying, comparing, deleting and transferring them."""
