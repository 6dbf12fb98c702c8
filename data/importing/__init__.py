"""Turning census files into a dataset: planning, reading, linking, counting. See docs/importing.md."""
