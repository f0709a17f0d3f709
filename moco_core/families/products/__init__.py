"""Objectives that multiply, on any family."""
