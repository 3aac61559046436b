"""Light codewords: three searches for them, and what follows from the words that they find."""
