"""Round trips through every node."""
