"""Comparing groups with other things held equal."""
