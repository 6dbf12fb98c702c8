"""Fertility by marriage cohort."""
