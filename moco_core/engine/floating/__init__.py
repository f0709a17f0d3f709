"""Linear and mixed-integer programs in floating point."""
