"""One file for each verb. It defines `command`, or `SUBCOMMANDS` with their common help as its docstring."""
