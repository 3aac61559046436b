"""Channels over Z_p. A `Channel` has options and one parameter; at a value of that parameter it has a `Law`."""
