"""Births outside marriage: ratios and rates."""
