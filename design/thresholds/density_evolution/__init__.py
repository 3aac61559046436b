"""Certifying a threshold, by evolving populations of true messages."""
