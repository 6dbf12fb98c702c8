"""The layouts of census files."""
