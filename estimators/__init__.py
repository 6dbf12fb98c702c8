"""Demography as pure functions on arrays and frozen dataclasses."""
