"""Paths as other programs read them."""

from pathlib import Path


def literal_path(path: Path) -> str:
    """DuckDB reads a path as a pattern, and a folder's name may hold brackets."""
    return "".join(f"[{letter}]" if letter in "[*?" else letter for letter in str(path))
