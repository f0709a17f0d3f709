"""Exactly one row of a table."""
