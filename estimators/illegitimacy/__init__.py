"""Births outside marriage."""
