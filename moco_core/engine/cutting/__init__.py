"""Branch and cut over 0-1 variables: floating point suggests, and integers prove."""
