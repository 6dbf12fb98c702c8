"""Sensitivity tests and data quality."""
