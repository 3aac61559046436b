"""The system around the code: the link, the Wyner uplink, and advice on what to use."""
