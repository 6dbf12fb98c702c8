"""Survival of children and women."""
