"""Births by marriage cohort."""
