"""Indices of fertility, and what a difference is due to."""
