"""Readers, linking, tabulation, the dataset store, and the analyses that run on it."""
