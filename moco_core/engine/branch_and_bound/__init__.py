"""The front of an integer model by branch and bound: floating point steers, and integers prove."""
