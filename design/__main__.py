"""`python -m design` is the `zpdesign` command."""

from design.cli import main

if __name__ == "__main__":
    main()
