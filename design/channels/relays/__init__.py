"""Which integer combinations compute-and-forward relays decode, alone or on a Wyner ring."""
