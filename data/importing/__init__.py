"""Turning census files into a dataset."""
