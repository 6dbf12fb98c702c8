"""Measures of the quality of a census."""
