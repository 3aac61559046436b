"""The QCoF link and the Wyner uplink."""
